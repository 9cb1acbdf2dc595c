-- What the plan is told of each claim in `unlikely`. A void is held to none of these edits.
INSERT INTO faults (n, position, edit, message)
SELECT n, coalesce(l.position, c.position), edit, CASE edit
    WHEN 'birth_date_mismatch' THEN 'The date of birth, ' || birth_date || ', is ' || abs(birth_date - born)
        || ' days from the one in the state''s enrollment.'
    WHEN 'service_before_birth' THEN 'The service ended on ' || c.end_date || ', before the member was born.'
    WHEN 'payment_over_charge' THEN 'The plan paid ' || c.paid || ' on a charge of ' || c.charge || '.'
    WHEN 'payment_before_service'
        THEN 'The claim was paid on ' || c.paid_date || ', before the service on ' || c.start_date || '.'
    WHEN 'payment_in_future' THEN 'The paid date, ' || c.paid_date || ', is after the file was received.'
    WHEN 'stay_dates_conflict'
        THEN if(discharge_date < admission_date, 'The discharge is on ' || discharge_date,
                'The bill ends on ' || c.end_date) || ', before the admission on ' || admission_date || '.'
    WHEN 'wrong_icd_version' THEN 'The diagnoses are in ICD-' || diagnosis_version || ', for a service on '
        || c.start_date || '. ICD-10 replaced ICD-9 on 2015-10-01.'
    WHEN 'diagnosis_age_conflict' THEN 'The principal diagnosis, ' || primary_diagnosis || ', is for '
        || if(starts_with(primary_diagnosis, 'O'), 'a mother aged 9 to 64', 'a newborn')
        || ', and the member is not one.'
    WHEN 'quantity_too_high' THEN if(days_supply > 366, 'The line has a supply of ' || days_supply || ' days.',
        'The line has ' || units::BIGINT || ' units of ' || hcpcs || ', an office visit.')
END
FROM unlikely JOIN claims c USING (n) LEFT JOIN sent_lines l USING (n, line)
WHERE frequency <> '8'
