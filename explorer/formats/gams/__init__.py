"""GAMS scalar models, as GLOBALLib and SparsePOP write them. No file is opened and no command is run."""
