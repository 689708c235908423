\echo Use "ALTER EXTENSION robustpack UPDATE TO '1.1'" to load this file. \quit

-- A new installation runs robustpack--1.0.sql and then this script.


-- Describing a problem

-- The capacity gains a default, for specs that have types.
CREATE OR REPLACE FUNCTION robustpack.spec(
    problem    text,
    capacity   numeric[] DEFAULT NULL,
    epsilon    float8  DEFAULT 0.05,
    rotate     boolean DEFAULT false,
    strategy   text    DEFAULT 'frugal',
    offline    text    DEFAULT 'auto',
    effort     text    DEFAULT 'balanced',
    deferred   boolean DEFAULT false,
    notify     boolean DEFAULT false,
    upright    boolean DEFAULT false,
    padding    numeric DEFAULT 0,
    max_weight numeric DEFAULT NULL,
    max_bins   integer DEFAULT NULL,
    options    jsonb   DEFAULT '{}')
RETURNS jsonb
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'robustpack_spec';

CREATE FUNCTION robustpack.types_final(internal) RETURNS jsonb
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'robustpack_types_final';
COMMENT ON FUNCTION robustpack.types_final IS 'Internal: part of robustpack.types';

CREATE FUNCTION robustpack.types_step(internal, "any", "any", "any") RETURNS internal
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'robustpack_types_step';
COMMENT ON FUNCTION robustpack.types_step(internal, "any", "any", "any") IS
    'Internal: part of robustpack.types';

CREATE AGGREGATE robustpack.types(name "any", capacity "any", price "any") (
    SFUNC = robustpack.types_step, STYPE = internal,
    FINALFUNC = robustpack.types_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE robustpack.types("any", "any", "any") IS
    'Gathers bin types for the options of a spec';

CREATE FUNCTION robustpack.types_step(internal, "any", "any", "any", "any") RETURNS internal
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'robustpack_types_step';
COMMENT ON FUNCTION robustpack.types_step(internal, "any", "any", "any", "any") IS
    'Internal: part of robustpack.types';

CREATE AGGREGATE robustpack.types(name "any", capacity "any", price "any", count "any") (
    SFUNC = robustpack.types_step, STYPE = internal,
    FINALFUNC = robustpack.types_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE robustpack.types("any", "any", "any", "any") IS
    'Gathers bin types, with their stock, for the options of a spec';

CREATE FUNCTION robustpack.types_step(internal, "any", "any", "any", "any", "any") RETURNS internal
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'robustpack_types_step';
COMMENT ON FUNCTION robustpack.types_step(internal, "any", "any", "any", "any", "any") IS
    'Internal: part of robustpack.types';

CREATE AGGREGATE robustpack.types(name "any", capacity "any", price "any", count "any", max_weight "any") (
    SFUNC = robustpack.types_step, STYPE = internal,
    FINALFUNC = robustpack.types_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE robustpack.types("any", "any", "any", "any", "any") IS
    'Gathers bin types, with their stock and weight limits, for the options of a spec';


-- Making and changing stored packings

CREATE FUNCTION robustpack.set_options(name text, options jsonb) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'robustpack_set_options';
COMMENT ON FUNCTION robustpack.set_options IS 'Changes some keys of a packing''s spec, and keeps the rest';
