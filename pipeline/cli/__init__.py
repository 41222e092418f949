"""The command `cats`. Each subcommand's module has a function `run`, and is imported on use."""
