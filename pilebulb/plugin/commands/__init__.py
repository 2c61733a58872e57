"""The subcommands of `pilebulb`, one to a module."""
