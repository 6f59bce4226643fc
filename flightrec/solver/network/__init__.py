"""All that an aircraft can do, as a time-space network for each fleet."""
