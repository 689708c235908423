-- solve() chooses among bins of several types, and says what each bin is.
CREATE TABLE bars (name text, length int, price numeric, stock int);
INSERT INTO bars VALUES ('short', 5, 0.45, NULL), ('long', 10, 0.8, NULL), ('offcut', 7, 0.1, 1);
CREATE VIEW bar_spec AS
SELECT robustpack.spec('bin', options => robustpack.types(name, ARRAY[length], price, stock)) AS spec FROM bars;
CREATE TABLE solved AS
SELECT robustpack.solve(cut, length, spec, jsonb_build_object('quantity', copies)) AS s
FROM (VALUES ('leg', 7, 1), ('rail', 5, 3), ('spare', 9, 0)) cuts (cut, length, copies), bar_spec;
SELECT (s).cost, (s).lower_bound <= (s).cost AS bounded FROM solved;
SELECT b.type, b.capacity, b.price, b.items, b.fill FROM solved, unnest((s).bins) b ORDER BY b.type;
SELECT item, count(*) FROM solved, unnest((s).placements) GROUP BY item ORDER BY item;

-- Without types, it packs as pack() does. Fill leaves the padding out, and a strip is one bin.
CREATE TABLE lines AS SELECT i AS id, ARRAY[1 + i * 7 % 9, 1 + i * i % 7] AS size FROM generate_series(1, 30) i;
SELECT problem, (s).cost = (p).cost AND (s).placements = (p).placements AS same, (s).bins[1].type, (s).bins[1].price
FROM (SELECT problem, robustpack.solve(id, size, spec) AS s, robustpack.pack(id, size, spec) AS p
      FROM lines, (VALUES ('vector', '{12,12}'), ('bin', '{12,12}'), ('strip', '{12}')) specs (problem, capacity),
           robustpack.spec(problem, capacity::numeric[], effort => 'fast') spec
      GROUP BY problem) both_ways ORDER BY problem;
SELECT (robustpack.solve(1, '{5,4}', robustpack.spec('bin', '{10,8}', padding => 1))).bins;
SELECT (robustpack.solve(1, '{5,4}', robustpack.spec('strip', '{10}'))).bins;
SELECT (robustpack.solve(1, '{2,0}', '{"problem": "vector", "types": [{"name": "cpu", "capacity": [8, 0]},
                                       {"name": "gpu", "capacity": [8, 1], "price": 9}]}')).bins;

-- Costs are exact, even where prices have more digits than the search uses.
SELECT (robustpack.solve(1, 1, '{"problem": "vector", "types": [{"name": "a", "capacity": [1], "price": 1.000000000000000001}]}',
                         '{"quantity": 3}')).cost;

-- No rows give null, and no copies an empty solution.
SELECT robustpack.solve(id, 1, spec) IS NULL AS no_rows FROM lines, bar_spec WHERE false;
SELECT (s).cost, (s).bins, (s).placements = '{}' AS empty
FROM (SELECT robustpack.solve(1, 1, spec, '{"quantity": 0}') AS s FROM bar_spec) nothing;

-- An item's own turns win over the spec's, either way.
CREATE FUNCTION extent_of(size numeric[], capacity numeric[], rotate boolean, traits jsonb) RETURNS numeric[]
RETURN (SELECT (robustpack.solve(1, size, robustpack.spec('bin', capacity, rotate => rotate), traits)).placements[1].extent);
SELECT extent_of('{2,9}', '{9,2}', false, '{"rotate": "any"}') AS turned,
       extent_of('{2,9,4}', '{9,2,4}', false, '{"rotate": "upright"}') AS upright,
       extent_of('{4,9,2}', '{9,2,9}', false, '{"vertical": [1]}') AS on_end,
       extent_of('{2,9}', '{9,2}', true, '{"rotate": null, "quantity": null}') AS defaults,
       extent_of('{2,9}', '{9,2}', true, 'null') AS no_traits;
SELECT extent_of('{2,9}', '{9,2}', true, '{"rotate": "none"}');
\set VERBOSITY terse
SELECT extent_of('{4,9,2}', '{9,9,3}', true, '{"vertical": [1, 2]}');

-- Items that share a value of "apart" never share a bin, nor do their copies. 1 equals 1.0, but not "1".
SELECT problem, (robustpack.solve(id, size::int[], robustpack.spec(problem, '{10,10}'), traits::jsonb)).cost
FROM (VALUES (1, '{1,1}', '{"apart": 1, "quantity": 2}'), (2, '{2,2}', '{"apart": 1.0}'), (3, '{0,0}', '{"apart": 1}'),
             (4, '{1,1}', '{"apart": "1"}'), (5, '{1,1}', '{"quantity": 5}')) items (id, size, traits),
     unnest('{vector,bin}'::text[]) problem
GROUP BY problem ORDER BY problem;

-- The order of rows does not matter, and a growing window gives what the aggregate gives alone.
\set hosts '''{"problem": "vector", "types": [{"name": "a", "capacity": [12, 20], "price": 3}, {"name": "b", "capacity": [20, 12], "price": 2, "count": 4}]}'''
\set traits 'jsonb_build_object(''apart'', id % 7, ''quantity'', id % 3)'
SELECT robustpack.solve(id, size, :hosts, :traits ORDER BY id) =
       robustpack.solve(id, size, :hosts, :traits ORDER BY md5(id::text)) AS same FROM lines;
SELECT bool_and(growing = (SELECT robustpack.solve(id, size, :hosts, :traits) FROM lines WHERE id <= last)) AS same
FROM (SELECT id AS last, robustpack.solve(id, size, :hosts, :traits) OVER (ORDER BY id) AS growing
      FROM lines WHERE id <= 6) frames;

-- Boxes of three dimensions are listed in an order in which they can be loaded.
SELECT array_agg(ordinality ORDER BY bin, origin[3], ordinality) = array_agg(ordinality ORDER BY ordinality) AS loadable
FROM unnest((SELECT (robustpack.solve(id, size || (id % 5 + 1), robustpack.spec('bin', '{12,12,9}', effort => 'fast'))).placements
             FROM lines)) WITH ORDINALITY;

-- Running out of bins is an error. Under "partial", as much volume as possible is placed instead.
\set few '''{"problem": "vector", "types": [{"name": "a", "capacity": [10], "count": 1}, {"name": "b", "capacity": [30], "count": 0}]}''::jsonb'
\set VERBOSITY default
SELECT robustpack.solve(size, size, :few) FROM unnest('{7,6,4}'::int[]) size;
\set VERBOSITY sqlstate
SELECT robustpack.solve(1, 20, :few);
SELECT robustpack.solve(1, 31, :few);
SELECT robustpack.solve(size, size, robustpack.spec('vector', '{10}', max_bins => 1)) FROM unnest('{7,6,4}'::int[]) size;
SELECT (s).cost, (s).lower_bound, (s).placements
FROM (SELECT robustpack.solve(n, size, spec || '{"partial": true}') AS s
      FROM unnest('{7,6,4,31,1e40}'::numeric[]) WITH ORDINALITY sizes (size, n),
           (VALUES (:few), (robustpack.spec('bin', '{10}', max_bins => 1))) specs (spec)
      GROUP BY spec) partly ORDER BY (s).placements::text;
SELECT (robustpack.solve(1, 31, :few || '{"partial": true}')).bins;

-- Bad traits name the item and what is wrong.
CREATE FUNCTION fault_of(spec jsonb, size numeric[], traits jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE detail text;
BEGIN
    PERFORM robustpack.solve('x'::text, size, spec, traits);
    RETURN 'none';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN SQLSTATE || ' ' || detail;
END $$;
SELECT traits, fault_of(robustpack.spec('bin', '{9,9,9}'), '{1,2,3}', traits)
FROM unnest(ARRAY['[]', '3', '{"colour": null}', '{"quantity": -1}', '{"quantity": 1.5}', '{"quantity": "2"}',
                  '{"quantity": 1e30}', '{"rotate": true}', '{"vertical": 3}', '{"vertical": []}', '{"vertical": [0]}',
                  '{"vertical": [1, [2]]}', '{"apart": [1]}']::jsonb[]) traits;
SELECT fault_of(robustpack.spec('vector', '{9,9}'), '{1,2}', '{"rotate": "any"}') UNION ALL
SELECT fault_of(robustpack.spec('bin', '{9,9}'), '{1,2}', '{"vertical": [1]}') UNION ALL
SELECT fault_of(robustpack.spec('strip', '{9}'), '{1,2}', '{"apart": 1}') UNION ALL
SELECT fault_of(robustpack.spec('bin', '{9,9}', offline => 'caprara'), '{1,2}', '{"apart": 1}');
SELECT robustpack.solve(1, 1, spec) FROM bar_spec, generate_series(1, 2);

-- pack() and place() cannot name a bin's type.
\set VERBOSITY default
SELECT robustpack.pack(1, 1, spec) FROM bar_spec;
SELECT robustpack.place(1, spec) OVER () FROM bar_spec;

-- A picture names each bin's type, as text, and counts what has no bin.
SELECT picture ~ '4 items in 3 bins' AS counted, picture ~ '>offcut<' AS named
FROM solved, bar_spec, robustpack.solution_svg(s, spec) picture;
SELECT picture ~ '1 item in 1 bin, and 1 without a bin' AS counted, picture ~ '>&lt;a&gt;<' AS escaped
FROM (VALUES ('{"problem": "vector", "partial": true, "types": [{"name": "<a>", "capacity": [4, 0], "count": 1}]}'::jsonb)) specs (spec),
     robustpack.solution_svg((SELECT robustpack.solve(n, '{3,0}', spec) FROM generate_series(1, 2) n), spec) picture;
UPDATE bars SET length = 6 WHERE name = 'offcut';
\set VERBOSITY sqlstate
SELECT robustpack.solution_svg(s, spec) FROM solved, bar_spec;
DELETE FROM bars WHERE name = 'offcut';
SELECT robustpack.solution_svg(s, spec) FROM solved, bar_spec;

DROP VIEW bar_spec;
DROP TABLE bars, solved, lines;
DROP FUNCTION extent_of, fault_of;
