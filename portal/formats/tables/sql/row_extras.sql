-- What belongs to a whole claim, but is on a later row: further codes, and a total line's reasons.
CREATE OR REPLACE TABLE row_extras AS
SELECT n, flatten(list(diagnoses ORDER BY line)) AS diagnoses,
       flatten(list(procedures ORDER BY line)) AS procedures,
       string_agg(if(is_total, carc, NULL), ' ' ORDER BY line) AS carc
FROM claim_rows SEMI JOIN (FROM row_totals WHERE has_later_codes OR has_total) USING (n)
WHERE line > 1
GROUP BY n;
