-- Claims that can be read, but are unlikely to be true. The rulebook decides which of these count.
-- Most files have none, and so never pay for planning plausibility_messages.sql.
CREATE TABLE unlikely AS
FROM (
    SELECT n, born, unnest([
        if(abs(birth_date - born) > $birth_days::INTEGER, 'birth_date_mismatch', NULL),
        if(end_date < least(born, birth_date), 'service_before_birth', NULL),
        if(paid > charge * $times::INTEGER AND paid > charge + $dollars::INTEGER, 'payment_over_charge', NULL),
        if(paid_date < start_date, 'payment_before_service', NULL),
        if(paid_date > received_on + $days_ahead::INTEGER, 'payment_in_future', NULL),
        if(discharge_date < admission_date OR claim_type = 'institutional' AND end_date < admission_date,
           'stay_dates_conflict', NULL),
        -- A claim that spans October 1, 2015 may be in either system.
        if(primary_diagnosis IS NOT NULL
           AND if(diagnosis_version = 9, start_date >= DATE '2015-10-01', end_date < DATE '2015-10-01'),
           'wrong_icd_version', NULL),
        -- The limits are 366 days, 9 years of 365 days and 65 of 366, all in the plan's favor.
        if(diagnosis_version = 10 AND CASE
               WHEN starts_with(primary_diagnosis, 'Z38') THEN start_date - coalesce(born, birth_date) > 366
               WHEN starts_with(primary_diagnosis, 'O')
                   THEN start_date - coalesce(born, birth_date) NOT BETWEEN 3285 AND 23790 END,
           'diagnosis_age_conflict', NULL)
    ]) AS edit, NULL::INTEGER AS line
    FROM claims JOIN unit_files USING (unit)
    LEFT JOIN (SELECT member_id, arg_max(birth_date, (start_date, end_date, seq)) AS born
               FROM enrollment SEMI JOIN claims USING (member_id) GROUP BY member_id)
    USING (member_id)
    UNION ALL
    SELECT n, NULL, 'quantity_too_high', line FROM sent_lines
    WHERE days_supply > 366
       OR hcpcs BETWEEN '99201' AND '99215' AND units > 3 * (coalesce(end_date - start_date, 0) + 1)
)
WHERE edit IS NOT NULL
