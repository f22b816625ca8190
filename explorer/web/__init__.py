"""The web app: `jobs` runs work in other processes, `state` holds what each user chose, and `views` draws it."""
