"""Search with the PostgreSQL extension Sieve. Import pgsieve.django or pgsieve.sqlalchemy."""
