-- One row for each counted claim of a service. `day` is its date of service.
SELECT encounter, member_id, claim_type, start_date AS day, admission_date,
       greatest(start_date, coalesce(discharge_date, end_date)) AS last_day, billing_npi, why
FROM {claims} JOIN (SELECT encounter, min(why) AS why FROM {matches} GROUP BY encounter) USING (encounter)
