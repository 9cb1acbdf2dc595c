-- The claims that were still pended at the end of a day. The clock starts when a claim first pends,
-- and a correction that pends again carries it on.
WITH still_pended AS (
    SELECT encounter, claim_id, first_pended_on, failed_edits
    FROM received ANTI JOIN (FROM answered WHERE answered_on <= $day) USING (encounter)
    WHERE outcome = 'pended' AND received_on <= $day
      AND NOT list_contains($deleted::BIGINT[], encounter)
),
aged AS (
    SELECT *, first_pended_on + $days::INTEGER AS due, $day::DATE - first_pended_on AS days_pended
    FROM still_pended
)
SELECT '' AS stratum, days_pended > $days AS numerator, 0 AS denominator,
       encounter, claim_id, first_pended_on, due, days_pended,
       -- The last day allowed is on time. An error accrues on the next, and again after each span.
       greatest(days_pended - 1, 0) // $days AS errors,
       replace(array_to_string(failed_edits, ', '), '_', ' ') AS causes
FROM aged
