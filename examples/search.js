// Searches the README's table for each argument, with node-postgres. libpq's variables connect it.
'use strict';

const { Client } = require('pg');

// A statement with a name is prepared.
const SEARCH = {
  name: 'search',
  text: 'SELECT id FROM posts WHERE body @@@ $1 ORDER BY sieve_rank(body, $1) DESC LIMIT 10',
};

async function main() {
  const client = new Client();
  await client.connect();
  try {
    for (const text of process.argv.slice(2)) {
      const { rows } = await client.query({ ...SEARCH, values: [text] });
      console.log(rows.map((row) => row.id).join(','));
    }
  } finally {
    await client.end();
  }
}

main();
