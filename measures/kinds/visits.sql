-- One row for each visit or stay: a member's claims of the service that share one date.
WITH of_the_service AS (
    -- One matching line brings in the whole claim.
    SELECT encounter, member_id, start_date, {day} AS day, {stratum} AS stratum, why
    FROM {matches} LEFT JOIN {stay_bills} USING (encounter)
    -- A stay counts once, however many bills it has.
    WHERE coalesce({bill_counts}, true)
),
counted AS (
    FROM of_the_service ANTI JOIN ({left_out}) USING (encounter)
)
SELECT arg_min_null(stratum, start_date) AS stratum, 1 AS numerator, 0 AS denominator,
       member_id, day, min(why) AS why, count(DISTINCT encounter) AS claims, min(encounter) AS encounter
FROM counted
GROUP BY member_id, day
