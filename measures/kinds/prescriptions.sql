-- One row for each prescription filled: a member, a date, a drug and a prescription number.
WITH counted AS (
    SELECT encounter, member_id, start_date AS day, {stratum} AS stratum
    FROM {matches} ANTI JOIN ({left_out}) USING (encounter)
)
SELECT any_value(stratum) AS stratum, 1 AS numerator, 0 AS denominator, member_id, day, ndc, rx_number,
       count(DISTINCT encounter) AS claims, min(encounter) AS encounter
FROM counted JOIN (FROM received_lines WHERE ndc IS NOT NULL) USING (encounter)
GROUP BY member_id, day, ndc, rx_number
