-- The first day in each month that a file's claims, or those that they ended, were served or paid on.
WITH own AS (
    SELECT judged_in AS file, encounter, outcome, received_on, start_date, paid_date
    FROM claims JOIN judged USING (n)
),
-- if resting
related AS (
    SELECT judged_in AS file, unnest(list_concat([replaces, duplicate_of], corrects)) AS encounter
    FROM judged WHERE coalesce(replaces, duplicate_of, corrects[1]) IS NOT NULL
),
ended AS (
    SELECT file, encounter, outcome, received_on, start_date, paid_date
    FROM received JOIN related USING (encounter) WHERE list_contains($resting, file)
),
-- end
dated AS (
    FROM own
    -- if resting
    UNION ALL FROM ended
    -- end
    -- if several
    UNION ALL SELECT related.file, own.* EXCLUDE (file) FROM own JOIN related USING (encounter)
    -- end
),
-- A ratio can also count a failed claim by its date of service, and a corrected one by its receipt.
days AS (
    SELECT file, unnest([
        if(outcome = 'accepted' OR ($has_ratios AND start_date > received_on - 1096), start_date, NULL),
        if($has_ratios, received_on, NULL),
        if(paid_date > received_on - 1096, paid_date, NULL)]) AS day
    FROM dated
)
SELECT file, min(day) AS first_day FROM days WHERE day >= DATE '1990-01-01'
GROUP BY file, date_trunc('month', day) ORDER BY first_day
