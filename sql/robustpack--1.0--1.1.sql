\echo Use "ALTER EXTENSION robustpack UPDATE TO '1.1'" to load this file. \quit

-- A new installation runs robustpack--1.0.sql and then this script.


-- Making and changing stored packings

CREATE FUNCTION robustpack.set_options(name text, options jsonb) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'robustpack_set_options';
COMMENT ON FUNCTION robustpack.set_options IS 'Changes some keys of a packing''s spec, and keeps the rest';
