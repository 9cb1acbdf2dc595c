-- The providers with the most rows in `affected`.
SELECT coalesce(billing_npi, '') AS npi, min(billing_name) AS name, count(*) AS observed,
       max(start_date) AS last_served, max(received_on) AS last_received, count(*) AS change
FROM affected GROUP BY npi ORDER BY observed DESC, npi
