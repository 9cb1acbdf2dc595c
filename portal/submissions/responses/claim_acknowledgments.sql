-- Each claim's segments in the 277CA. `edit_codes` has each edit's codes.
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
),
providers AS (
    SELECT billing_name AS name, billing_npi AS npi,
           ended(concat('NM1*85*2*', coalesce(element(name, 60, 1), 'UNKNOWN'), '*****',
                        if(regexp_full_match(npi, '\d{10}'), 'XX', 'SV'), '*',
                        identifier(npi, 80))) AS provider
    FROM (SELECT DISTINCT billing_name, billing_npi FROM claims)
)
SELECT judged_in, n, unit, coalesce(charge * 100, 0)::BIGINT AS cents, provider,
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
FROM answered_claims LEFT JOIN statuses USING (n)
JOIN providers ON name IS NOT DISTINCT FROM billing_name AND npi IS NOT DISTINCT FROM billing_npi
