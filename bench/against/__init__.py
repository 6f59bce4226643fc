"""`--against REVISION`: the working tree and an earlier revision, turn by turn."""
