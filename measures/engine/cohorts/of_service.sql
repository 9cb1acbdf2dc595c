-- One row for each counted claim of a service. `day` is its first date of service.
SELECT encounter, member_id, claim_type, start_date AS day, admission_date,
       -- Patient status 30 is "still a patient", so such a bill's date of discharge means nothing.
       greatest(start_date, coalesce(if(disposition = '30', NULL, discharge_date), end_date)) AS last_day,
       billing_npi, min(why) AS why, bill_type, disposition, drg
FROM {matches} GROUP BY ALL
