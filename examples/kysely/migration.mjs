// A migration that makes the table and its index.
import { sql } from 'kysely';

export async function up(db) {
  await sql`CREATE EXTENSION IF NOT EXISTS sieve`.execute(db);
  await db.schema
    .createTable('articles')
    .addColumn('id', 'bigserial', (column) => column.primaryKey())
    .addColumn('tenant_id', 'integer', (column) => column.notNull())
    .addColumn('title', 'text', (column) => column.notNull())
    .addColumn('body', 'text', (column) => column.notNull())
    .execute();
  await db.schema
    .createIndex('articles_search')
    .on('articles')
    .using('sieve')
    .expression(sql`sieve_doc(title, NULL, body), tenant_id`)
    .execute();
  await sql`ALTER INDEX articles_search SET (language = 'english')`.execute(db);
}

export async function down(db) {
  await db.schema.dropTable('articles').execute();
}
