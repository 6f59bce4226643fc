"""He Jian et al. (2022), reproduced on public data, and a replay that the paper lacks."""
