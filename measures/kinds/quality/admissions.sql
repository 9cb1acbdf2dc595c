-- One row for each stay that began in the year. An excluded stay is neither an admission nor
-- something to be readmitted from. The stay before may have been in the year before.
WITH stays AS (FROM {stays}),
marked AS (
    SELECT * EXCLUDE (encounters), encounter NOT IN ({excluded}) AS counts FROM stays
),
spaced AS (
    SELECT *, admitted - max(discharged) FILTER (counts) OVER earlier AS days_since
    FROM marked
    WINDOW earlier AS (PARTITION BY member_id ORDER BY admitted
                       ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)
SELECT *, counts AND coalesce(days_since <= $days, false) AS readmission,
       CASE WHEN NOT counts THEN 'Excluded' WHEN readmission THEN 'Readmission'
            ELSE 'Index admission' END AS verdict
FROM spaced s SEMI JOIN {people} USING (member_id)
-- A member who changes plans in hospital is an admission of the plan that they came in under.
SEMI JOIN {coverage} e ON e.member_id = s.member_id AND in_hospital_since BETWEEN e.start_date AND e.end_date
WHERE admitted BETWEEN $start AND $end
