// Usage: articles.mjs migrate | search TENANT TEXT PAGE. libpq's variables connect it.
import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';

import { up } from './migration.mjs';

const PAGE_SIZE = 10;

// Best first. The snippet is escaped HTML.
function search(db, tenant, text, page) {
  const document = sql`sieve_doc(title, NULL, body)`;

  return db
    .selectFrom(['articles', sql`sieve_search('articles', ${text})`.as('q')])
    .select(['id', 'title', sql`sieve_snippet(${document}, q)`.as('snippet')])
    .where('tenant_id', '=', tenant)
    .where(sql`${document} @@@ q`)
    .orderBy(sql`${document} <=> q`)
    .orderBy('id')
    .limit(PAGE_SIZE)
    .offset((page - 1) * PAGE_SIZE)
    .execute();
}

const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool() }) });
const [command, tenant, text, page] = process.argv.slice(2);
try {
  if (command === 'migrate') {
    await up(db);
  } else {
    for (const article of await search(db, Number(tenant), text, Number(page))) {
      console.log(`${article.title}: ${article.snippet}`);
    }
  }
} finally {
  await db.destroy();
}
