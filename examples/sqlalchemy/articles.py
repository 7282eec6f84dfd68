"""Usage: articles.py migrate | search TENANT TEXT PAGE. libpq's variables connect it."""

import sys
from typing import Any

from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import BigInteger, Column, Index, Integer, Text, create_engine, func, null, select
from sqlalchemy.orm import Session, declarative_base

import migration

PAGE_SIZE = 10

Base: Any = declarative_base()


class Article(Base):
    __tablename__ = "articles"

    id = Column(BigInteger, primary_key=True)
    tenant_id = Column(Integer, nullable=False)
    title = Column(Text, nullable=False)
    body = Column(Text, nullable=False)


DOCUMENT = func.sieve_doc(Article.title, null(), Article.body)
Index("articles_search", DOCUMENT, Article.tenant_id, postgresql_using="sieve",
      postgresql_with={"language": "english"})


def search(session: Session, tenant: int, text: str, page: int) -> list[tuple[Article, str]]:
    """Best first. Each article comes with a snippet, which is escaped HTML."""
    query = func.sieve_search("articles", text).column_valued("q")
    statement = (
        select(Article, func.sieve_snippet(DOCUMENT, query))
        .where(Article.tenant_id == tenant, DOCUMENT.bool_op("@@@")(query))
        .order_by(DOCUMENT.op("<=>")(query), Article.id)
        .limit(PAGE_SIZE)
        .offset((page - 1) * PAGE_SIZE)
    )
    return list(session.execute(statement))


if __name__ == "__main__":
    with Session(create_engine("postgresql+psycopg2://")) as session, session.begin():
        match sys.argv[1:]:
            case ["migrate"]:
                with Operations.context(MigrationContext.configure(session.connection())):
                    migration.upgrade()
            case ["search", tenant, text, page]:
                for article, snippet in search(session, int(tenant), text, int(page)):
                    print(f"{article.title}: {snippet}")
            case _:
                sys.exit(__doc__)
