-- The errors that arose in the period. One that the state is holding has no due day.
SELECT if(grouping(claim_type) = 1, 'all', claim_type) AS type,
       count(*) AS errors,
       count(*) FILTER (resolved_on <= correction_due_on) AS on_time,
       count(*) FILTER (is_overdue) AS late,
       count(*) FILTER (resolved_on IS NULL AND NOT is_overdue AND correction_due_on IS NOT NULL) AS not_due,
       count(*) FILTER (correction_due_on IS NULL) AS no_deadline,
       count(resolved_on) AS corrected,
       quantile_disc(resolved_on - failed_on, 0.5) AS median_days
FROM {errors} WHERE failed_on BETWEEN $start AND $end
GROUP BY ROLLUP (claim_type)
