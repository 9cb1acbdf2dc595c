-- One row for each procedure code that was received in the period or in the one before.
WITH used AS (
    SELECT hcpcs, count(*) FILTER (received_on >= $start) AS lines,
           count(*) FILTER (received_on < $start) AS earlier_lines
    FROM received_lines JOIN received USING (encounter)
    WHERE received_on BETWEEN $earlier AND $end AND frequency <> '8' AND hcpcs IS NOT NULL
    GROUP BY hcpcs
)
SELECT '' AS stratum, lines > 0 AS numerator, 0 AS denominator, hcpcs, lines,
       printf('%.1f%%', 100 * lines / nullif(sum(lines) OVER (), 0)) AS share,
       printf('%.1f%%', 100 * earlier_lines / nullif(sum(earlier_lines) OVER (), 0)) AS earlier_share
FROM used
