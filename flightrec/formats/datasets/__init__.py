"""Private: public data sets, in their publishers' own layouts."""
