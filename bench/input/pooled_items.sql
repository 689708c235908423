-- The same table with 64 pools, which the keys go round.

\ir items.sql
ALTER TABLE items ADD pool int GENERATED ALWAYS AS (id % 64) STORED;
