SELECT sieve_compact(name || '_index') FROM (SELECT name FROM subjects ORDER BY random() LIMIT 1) s;
