"""The steps that join the algorithms to the store. The command line and the web call these."""
