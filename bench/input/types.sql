-- Catalogues for the problem. The first type is its own bin, so every item fits. The others are from
-- half to all of that on each axis, and are priced by their volume, give or take a tenth.

CREATE FUNCTION spec_with_types(count int) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
    PERFORM setseed(0.5);
    RETURN (
        SELECT robustpack.spec(problem, rotate => rotate,
                               options => robustpack.types('type ' || number, sides, round(price, 4)))
        FROM problem, generate_series(1, count) number,
             LATERAL (SELECT array_agg(ceil(side * share::numeric)) AS sides,
                             CASE problem WHEN 'vector' THEN avg(share) ELSE product(share) END
                             * (0.9 + random() / 5) AS price
                      FROM (SELECT side, CASE number WHEN 1 THEN 1 ELSE 0.5 + random() / 2 END AS share
                            FROM unnest(capacity) side) axes) drawn
        GROUP BY problem, rotate);
END $$;
