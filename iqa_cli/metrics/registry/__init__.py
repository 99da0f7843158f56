"""The record of each metric and its options, plug-ins, and finding a metric by what a user typed."""
