-- The aggregate types() gathers a catalogue from numbers of any type, and leaves out what is null.
CREATE TABLE cartons (name text, sides real[], price numeric, stock smallint, max_weight float8);
INSERT INTO cartons VALUES ('small', '{30,20.1,10}', 0.45, 200, 5), ('large', '{60,40,40}', NULL, NULL, NULL);
\pset format unaligned
\pset tuples_only
SELECT robustpack.types(name, sides, price) FROM cartons;
SELECT robustpack.types(name, sides, price, stock, max_weight) FROM cartons;
SELECT robustpack.types(7, '{1,2}', '0.5', NULL), robustpack.types('bar', 6000, 1);
SELECT robustpack.types(name, sides, price) FROM cartons WHERE false;

-- A spec lists them by name, with their prices, and has no capacity of its own.
SELECT spec -> 'capacity', spec -> 'types'
FROM (SELECT robustpack.spec('bin', options => robustpack.types(name, sides, price, stock)) FROM cartons) made (spec);
SELECT robustpack.spec('bin', options => robustpack.types(name, sides, price ORDER BY name))
     = robustpack.spec('bin', options => robustpack.types(name, sides, price ORDER BY name DESC))
FROM cartons;

-- An error names the type and its fault.
CREATE FUNCTION refusal(problem text, options jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    PERFORM robustpack.spec(problem, options => options);
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN SQLSTATE || ' ' || detail;
END $$;

SELECT refusal(problem, jsonb_build_object('types', types::jsonb)) FROM (VALUES
    ('vector', '[{"name": "cpu", "capacity": [8, 0, 0], "count": 0}, {"name": "gpu", "capacity": [8, 1, 0]}]'),
    ('vector', '[]'),
    ('vector', '{}'),
    ('vector', '[1]'),
    ('vector', '[{"capacity": [1]}]'),
    ('vector', '[{"name": "a"}]'),
    ('vector', '[{"name": "a", "capacity": [1]}, {"name": "b", "capacity": [2]}, {"name": "a", "capacity": [3]}]'),
    ('vector', '[{"name": "a", "capacity": [1]}, {"name": "b", "capacity": [2, 2]}]'),
    ('vector', '[{"name": "a", "capacity": [0, 0]}]'),
    ('vector', '[{"name": "a", "capacity": [1, -1]}]'),
    ('vector', '[{"name": "a", "capacity": [[1]]}]'),
    ('vector', '[{"name": "a", "capacity": [1], "price": 0}]'),
    ('vector', '[{"name": "a", "capacity": [1], "price": "1"}]'),
    ('vector', '[{"name": "a", "capacity": [1], "count": 1.5}]'),
    ('vector', '[{"name": "a", "capacity": [1], "max_weight": 1}]'),
    ('vector', '[{"name": "a", "capacity": [1], "cost": 1}]'),
    ('vector', '[{"name": "a", "capacity": [1], "price": 1e-9}, {"name": "b", "capacity": [2], "price": 1e9}]'),
    ('bin', '[{"name": "a", "capacity": [1, 0]}]'),
    ('bin', '[{"name": "a", "capacity": [1, 1], "max_weight": 0}]'),
    ('strip', '[{"name": "a", "capacity": [1]}]'),
    ('cube_bin', '[{"name": "a", "capacity": [1, 1]}]')) cases (problem, types);

SELECT refusal('vector', robustpack.types('a', 1, 1) || '{"capacity": [1]}');
SELECT refusal('vector', robustpack.types('a', 1, 1) || '{"max_bins": 1}');
SELECT refusal('bin', robustpack.types('a', '{1,1}', 1) || '{"offline": "caprara"}');
SELECT refusal('vector', robustpack.types('a', 1, 'NaN'::float8));
SELECT refusal('vector', robustpack.types('a', '{{1},{2}}'::int[], 1));
SELECT refusal('vector', robustpack.types(i, i, i) FILTER (WHERE i > 0)), refusal('vector', robustpack.types(i, i + 1, 1))
FROM generate_series(0, 10000) i;

\set VERBOSITY sqlstate
SELECT robustpack.types('a', 1, now());

DROP FUNCTION refusal;
DROP TABLE cartons;
