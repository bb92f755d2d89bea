"""Alembic migrations, a folder for each database. A released one is never edited."""
