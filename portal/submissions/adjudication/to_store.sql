-- The three tables that are stored. empty_store.sql has the columns of the last two.

CREATE VIEW edits_to_store AS
SELECT serial AS n, * EXCLUDE (judged_in, n, serial) FROM found_edits;

CREATE VIEW claims_to_store AS
SELECT j.* EXCLUDE (n, fingerprint), kind AS format, c.* EXCLUDE (n, unit, position, line_charges),
       j.fingerprint
FROM claims c JOIN judged j USING (n) JOIN units USING (unit);

CREATE VIEW lines_to_store AS
SELECT j.encounter, c.claim_type, c.start_date AS claim_start_date, l.* EXCLUDE (n, position)
FROM lines l JOIN claims c USING (n) JOIN judged j USING (n);
