-- One row for each member and day with emergency care.
WITH claims AS (
    FROM {emergency} c ANTI JOIN {left_out} USING (encounter) SEMI JOIN {people} USING (member_id)
    SEMI JOIN {coverage} e ON e.member_id = c.member_id AND day BETWEEN e.start_date AND e.end_date
    WHERE day BETWEEN $start AND $end
),
visits AS (
    SELECT member_id, day, count(*) AS claims, min(encounter) AS encounter
    FROM claims GROUP BY member_id, day
),
admissions AS (
    SELECT member_id, unnest([day, admission_date]) AS admitted FROM {inpatient}
),
ending_in_a_stay AS (
    SELECT encounter, true AS admitted FROM visits v
    SEMI JOIN admissions a ON a.member_id = v.member_id AND admitted BETWEEN day AND day + $days::INTEGER
)
SELECT '' AS stratum, admitted IS NULL AS numerator, 0 AS denominator, *,
       if(numerator, 'Yes', 'No: it led to an inpatient stay') AS verdict
FROM visits LEFT JOIN ending_in_a_stay USING (encounter)
