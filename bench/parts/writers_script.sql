-- Prints pgbench's script for 64 clients. Each has every 64th key, and so one of 64 pools.

\pset tuples_only on
SELECT $$\set key :round * 64 + :client_id + 1$$;
SELECT $$\set round :round + 1$$;
SELECT format($$INSERT INTO items VALUES (:key::bigint + %s, %s);$$, (:items / 64 + 1) * 64, random_size) FROM problem;
SELECT $$DELETE FROM items WHERE id = :key;$$;
