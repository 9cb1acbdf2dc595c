-- Each claim's segments in the 277CA and the 824. `edit_codes` has each edit's codes.

CREATE VIEW answered_claims AS
SELECT n, unit, position, claim_id, frequency, member_id, last_name, first_name, start_date, end_date,
       bill_type, billing_npi, billing_name, charge, other_codes,
       j.outcome, j.failed_edits, j.received_on, j.judged_in, prefix,
       right(j.encounter::VARCHAR, 7) AS serial
FROM claims c JOIN judged j USING (n) JOIN unit_files USING (unit);

CREATE VIEW claim_acknowledgments AS
WITH failures AS (
    SELECT n, claim_status, needs_element,
           coalesce(getvariable('elements')[field], getvariable('elements')[name], element_status)
               AS element
    FROM faults JOIN severities USING (edit) JOIN edit_codes USING (edit) WHERE critical
),
-- Each is STC01, and then the status for STC10 where STC01 needs one.
statuses AS (
    SELECT n, list(DISTINCT CASE
               WHEN NOT needs_element THEN [claim_status]
               WHEN element IS NULL THEN [claim_status[:3] || getvariable('bad_format')]
               ELSE [claim_status, element] END) AS codes
    FROM failures GROUP BY n
)
SELECT judged_in, n, unit, coalesce(charge, 0) AS charge,
       ended(concat('NM1*85*2*', coalesce(element(billing_name, 60, 1), 'UNKNOWN'), '*****',
                    if(regexp_full_match(billing_npi, '\d{10}'), 'XX', 'SV'), '*',
                    identifier(billing_npi, 80))) AS provider,
       concat(
           patient_name(last_name, first_name, member_id),
           ended('TRN*2*' || coalesce(element(claim_id, 50, 1), 'UNKNOWN')),
           CASE WHEN outcome = 'accepted'
               THEN ended(concat('STC*A2:20*', getvariable('today'), '*WQ*', x12_amount(charge)))
               ELSE array_to_string(list_transform(list_sort(codes), lambda code: ended(concat(
                   'STC*', category(outcome, code[1]), code[1][3:], '*', getvariable('today'),
                   if(outcome = 'pended', '*WQ*', '*U*'), x12_amount(charge),
                   '******' || category(outcome, code[1]) || ':' || code[2]))), '')
           END,
           ended('REF*1K*' || prefix || serial),
           ended('REF*BLT*' || bill_type),
           -- The date is required here, so a claim without one gets the day it was received.
           ended(CASE WHEN end_date > start_date
               THEN 'DTP*472*RD8*' || strftime(start_date, '%Y%m%d') || '-' || strftime(end_date, '%Y%m%d')
               ELSE 'DTP*472*D8*' || strftime(coalesce(start_date, received_on), '%Y%m%d') END)
       ) AS segments
FROM answered_claims LEFT JOIN statuses USING (n);

CREATE VIEW claim_advice AS
WITH advice AS (
    SELECT n, array_to_string(list_transform(list_sort(list(
               (NOT critical, element(upper(edit) || ' - ' || message, 80, 1),
                if(critical, 'E', 'W') || application_error))), lambda e:
               ended('TED*024') || ended(concat('RED*', e[2], '**94**IBP*', e[3]))), '') AS reasons
    FROM found_edits JOIN edit_codes USING (edit) GROUP BY n
)
SELECT judged_in, n, unit, outcome,
       concat(ended('REF*EJ*' || coalesce(element(claim_id, 50, 1), 'UNKNOWN')),
              ended('AMT*GW*' || x12_amount(charge)),
              patient_name(last_name, first_name, member_id), reasons) AS segments
FROM answered_claims JOIN advice USING (n);
