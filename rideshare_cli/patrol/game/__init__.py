"""The transit game of Vaněk and others: an evader crosses a graph that a patroller walks."""
