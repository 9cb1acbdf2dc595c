-- What every response says of a claim.
CREATE OR REPLACE VIEW answered_claims AS
SELECT n, unit, position, claim_id, frequency, member_id, last_name, first_name, start_date, end_date,
       bill_type, billing_npi, billing_name, charge, other_codes,
       j.outcome, j.failed_edits, j.received_on, j.judged_in, prefix,
       right(j.encounter::VARCHAR, 7) AS serial
FROM claims c JOIN judged j USING (n) JOIN unit_files USING (unit);
