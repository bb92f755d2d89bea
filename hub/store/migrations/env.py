"""Run by Alembic, on the connection that hub.store.database hands it."""

from alembic import context

given = context.config.attributes
context.configure(connection=given["connection"], version_table=f"{given['schema']}_version")
with context.begin_transaction():
    context.run_migrations()
