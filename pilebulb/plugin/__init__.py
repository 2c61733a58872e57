"""Where others meet pilebulb: the command line, reports and examples."""
