-- The floor for a table with pools: the writers of each pool take their own turns.
-- Only statements that stay within one pool are timed.

\ir placements.sql

CREATE TABLE turns (pool int PRIMARY KEY, taken bigint);
INSERT INTO turns SELECT generate_series(0, 63), 0;

CREATE FUNCTION write_placements() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    turn bigint;
BEGIN
    UPDATE turns SET taken = taken + 1 WHERE pool = (SELECT pool FROM changed LIMIT 1) RETURNING taken INTO turn;
    IF TG_OP = 'DELETE' THEN
        DELETE FROM packed_placements WHERE item = ANY (ARRAY(SELECT id FROM changed));
    ELSE
        INSERT INTO packed_placements (item, bin, extent)
        SELECT id, turn / 8, size FROM changed;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER arrive AFTER INSERT ON items REFERENCING NEW TABLE changed
    EXECUTE FUNCTION write_placements();
CREATE TRIGGER depart AFTER DELETE ON items REFERENCING OLD TABLE changed
    EXECUTE FUNCTION write_placements();
