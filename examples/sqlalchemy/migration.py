"""An Alembic revision that makes the table and its index."""

import sqlalchemy as sa
from alembic import op

revision = "create_articles"
down_revision = None


def upgrade() -> None:
    op.execute("CREATE EXTENSION IF NOT EXISTS sieve")
    op.create_table(
        "articles",
        sa.Column("id", sa.BigInteger, primary_key=True),
        sa.Column("tenant_id", sa.Integer, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_index(
        "articles_search",
        "articles",
        [sa.text("sieve_doc(title, NULL, body)"), "tenant_id"],
        postgresql_using="sieve",
        postgresql_with={"language": "english"},
    )


def downgrade() -> None:
    op.drop_table("articles")
