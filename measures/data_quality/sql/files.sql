-- Each file received within the dates, with its repeats.
WITH files AS (
    SELECT encounter // $claims_per_file AS submission, min(received_on) AS received_on, count(*) AS claims
    FROM received WHERE received_on BETWEEN $start AND $end GROUP BY ALL
),
repeated AS (
    SELECT encounter // $claims_per_file AS submission, count(*) AS repeats,
           count(*) FILTER (standing = 'live') AS accepted_repeats,
           min(start_date) AS first_served, max(start_date) AS last_served
    FROM ({repeats}) GROUP BY ALL
)
SELECT * REPLACE (coalesce(repeats, 0) AS repeats, coalesce(accepted_repeats, 0) AS accepted_repeats)
FROM files LEFT JOIN repeated USING (submission)
ORDER BY submission
