-- One row for each live inpatient bill, with the stay that it is part of. A long stay is billed in
-- parts: type of bill xx2 is the first, xx3 continues it, xx4 is the last and xx5 adds late charges.
WITH bills AS (
    SELECT encounter, member_id, billing_npi, start_date, end_date, admission_date, disposition,
           bill_type[3] AS part, part = '5' AS late_charges,
           -- Patient status 30 is "still a patient".
           coalesce(disposition = '30', part IN ('2', '3')) AS is_interim
    FROM {claims}
    WHERE claim_type = 'institutional' AND {inpatient}
),
paired AS (
    SELECT *, lag(admission_date) OVER in_order = admission_date AS same_admission,
           start_date <= lag(end_date) OVER in_order + 1 AS adjoins,
           lag(is_interim) OVER in_order AS after_interim,
           lag(disposition <> '30' AND NOT late_charges) OVER in_order AS after_discharge
    FROM bills
    WINDOW in_order AS (PARTITION BY member_id, billing_npi
                        ORDER BY start_date, late_charges, end_date, encounter)
),
linked AS (
    SELECT *, coalesce(CASE
               WHEN late_charges THEN coalesce(same_admission, adjoins)
               WHEN after_discharge THEN false
               -- Some hospitals give each bill's first day as the day of admission.
               ELSE same_admission
                    OR (after_interim AND (adjoins OR (part IN ('3', '4') AND same_admission IS NULL)))
           END, false) AS continues
    FROM paired
),
numbered AS (
    SELECT *, count(*) FILTER (NOT continues) OVER (
               PARTITION BY member_id, billing_npi
               ORDER BY start_date, late_charges, end_date, encounter) AS stay
    FROM linked
)
SELECT encounter, continues, min(start_date) OVER whole AS stay_began,
       NOT is_interim AND NOT late_charges AND row_number() OVER last_first = 1 AS is_discharge
FROM numbered
WINDOW whole AS (PARTITION BY member_id, billing_npi, stay),
       last_first AS (whole ORDER BY late_charges, end_date DESC NULLS FIRST, encounter DESC)
