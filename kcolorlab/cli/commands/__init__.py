"""Each module here is a subcommand, with an `add_command`."""
