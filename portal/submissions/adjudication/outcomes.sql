-- Every claim with its outcome, and what the edits found. `verdicts` has the claims
-- whose outcome depended on another; the rest stand or fall by their own edits.

-- if verdicts
INSERT INTO faults
SELECT n, position, edit, NULL, message, NULL FROM chain_faults JOIN claims USING (n);
-- end

CREATE TABLE judged AS
WITH failed AS (
    SELECT n, list_sort(list(DISTINCT edit)) AS edits
    FROM faults JOIN severities USING (edit) WHERE critical GROUP BY n
)
SELECT n, s.encounter, coalesce(v.chain, s.encounter) AS chain, s.received_on,
       coalesce(v.outcome, if(s.failed, $failure, 'accepted')) AS outcome,
       failed.edits AS failed_edits, v.replaces, v.corrects,
       coalesce(v.corrects_a_pend, false) AS corrects_a_pend, v.duplicate_of,
       CASE WHEN v.n IS NOT NULL THEN v.first_pended_on
            WHEN s.failed AND $failure = 'pended' THEN s.received_on END AS first_pended_on,
       coalesce(v.ends_pend, false) AS ends_pend, s.judged_in, s.fingerprint
FROM sendings s LEFT JOIN verdicts v USING (n) LEFT JOIN failed USING (n);

DROP TABLE sendings;

-- `serial` is the claim's place in its own file.
CREATE TABLE found_edits AS
SELECT judged_in, n, (encounter % $size)::INTEGER AS serial, claim_id, member_id, start_date, outcome, edit, critical,
       place_of(place, counted_in, f.position, field) AS place, message
FROM faults f JOIN severities USING (edit) JOIN claims USING (n) JOIN judged USING (n)
JOIN units USING (unit)
ORDER BY NOT critical, n, f.position, edit, field, message;
