"""One pair to one row, many pairs on threads or a cluster, and the verdict on each."""
