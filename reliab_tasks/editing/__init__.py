"""What the app shows of a project, and what each of its fields does to the project's config."""
