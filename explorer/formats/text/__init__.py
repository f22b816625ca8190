"""The problem text: its spellings, its grammar and its expansion."""
