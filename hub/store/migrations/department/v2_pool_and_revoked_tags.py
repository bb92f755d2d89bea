"""Tags that were enrolled one by one, the pool of temporary tags, and revoked tags."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column(
        "tags", sa.Column("enrolled", sa.Boolean, nullable=False, server_default=sa.false())
    )
    op.create_table(
        "pool_tags",
        sa.Column("tag", sa.Text, primary_key=True),
        sa.Column("label", sa.Text, nullable=False, unique=True),
    )
    op.create_table(
        "revoked_tags",
        sa.Column("tag", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("holder", sa.Text, nullable=False),
    )
