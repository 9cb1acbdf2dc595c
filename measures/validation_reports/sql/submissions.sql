-- The encounters that first came in the period, and the files that brought them.
WITH sent AS (
    SELECT claim_type, encounter // $per_file AS file, {is_late} AS is_late
    FROM {sendings} c WHERE is_initial AND received_on BETWEEN $start AND $end
)
SELECT if(grouping(claim_type) = 1, 'all', claim_type) AS type,
       count(*) AS submitted,
       count(*) FILTER (NOT is_late) AS on_time,
       count(*) FILTER (is_late) AS late,
       count(*) FILTER (is_late IS NULL) AS not_judged,
       count(DISTINCT file) FILTER (is_late IS NOT NULL) AS files_judged,
       count(DISTINCT file) FILTER (is_late) AS files_late
FROM sent GROUP BY ROLLUP (claim_type)
