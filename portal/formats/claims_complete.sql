-- Fill in what a claim leaves to its lines and a line to its claim, then find what is missing.

CREATE TABLE line_totals AS
SELECT n, count(*)::INTEGER AS line_count, min(start_date) AS start_date,
       max(coalesce(end_date, start_date)) AS end_date,
       sum(charge) AS charge, try_cast(sum(paid) AS DECIMAL(14, 2)) AS paid,
       max(paid_date) AS paid_date, min(units) AS fewest_units,
       bool_or(CASE WHEN coalesce(paid, 0) = 0 THEN denies(adjustments) END) AS denied,
       min(rx_number || '|' || ndc || '|' || coalesce(fill_number, 0)) AS prescription
FROM sent_lines
GROUP BY n;

-- Values that the next step has to interpret, and those that it cannot.
INSERT INTO faults
WITH remarks AS (
    SELECT n, position, unnest([
        CASE WHEN is_correction(frequency) THEN ['reading_note', 'frequency code',
                 'Frequency ' || frequency || ' is read as a replacement of ' ||
                 if(original_claim_id IS NULL, 'the live claim with this id, if there is one.',
                    'the original that it names.')]
             WHEN frequency > '9' THEN ['malformed', 'frequency code',
                 'Frequency ' || frequency || ' is not an encounter. Use 1 (original), '
                 || '7 (replacement) or 8 (void).']
             WHEN frequency NOT IN ('1', '7', '8') AND claim_type <> 'institutional'
                 THEN ['reading_note', 'frequency code',
                       'Frequency ' || frequency || ' is meant for a facility''s bill. It is read as an original.']
             WHEN frequency NOT IN ('7', '8') AND kind <> 'table'
                  AND original_claim_id <> coalesce(payer_claim_id, claim_id)
                 THEN ['reading_note', 'REF*F8',
                       'The claim names an original, but frequency ' || frequency || ' does not replace it.']
        END,
        CASE WHEN kind <> 'table' AND frequency <> '8' AND least(c.charge, c.paid, t.paid, t.fewest_units) < 0
             THEN ['malformed', 'total charge',
                   'The claim has a negative charge, payment or units. To take a claim back, send a void.'] END,
        CASE WHEN c.paid <> t.paid AND adjustments IS NULL THEN ['reading_note', 'amount paid',
                 'The claim was paid ' || c.paid || ', but its lines add up to ' || t.paid
                 || '. The claim''s amount is used for the claim, and each line keeps its own.'] END,
        -- A member who is not born yet may be enrolled under a due date.
        CASE WHEN frequency IS DISTINCT FROM '8'
                  AND birth_date - greatest(c.start_date, c.end_date, t.end_date) > 300
             THEN ['malformed', 'date of birth',
                   'The date of birth, ' || birth_date || ', is over 300 days after the service.'] END,
        CASE WHEN gender NOT IN ('F', 'M', 'U') THEN ['reading_note', 'gender',
                 quoted(gender) || ' is not F, M or U. It is kept as written.'] END,
        CASE WHEN kind <> 'table' AND status = 'capitated' AND coalesce(c.paid, t.paid, 0) = 0
                  AND (t.denied OR denies(adjustments))
             THEN ['reading_note', 'CN1',
                   'The claim is capitated and also has a reason for denial. It is read as capitated.'] END
    ]) AS remark
    FROM sent_claims c JOIN units USING (unit) LEFT JOIN line_totals t USING (n)
)
SELECT n, position, remark[1], remark[2], remark[3], NULL FROM remarks WHERE remark IS NOT NULL;

CREATE TABLE claims AS
WITH dated AS (
    SELECT c.* REPLACE (
               coalesce(c.start_date, t.start_date, c.admission_date) AS start_date,
               coalesce(c.end_date, greatest(c.start_date, t.end_date,
                            -- A practitioner's claim may give the dates of the stay that it was part of.
                            if(c.claim_type = 'institutional', c.discharge_date, NULL)),
                        c.admission_date) AS end_date,
               coalesce(c.paid, t.paid) AS paid,
               coalesce(c.paid_date, t.paid_date) AS paid_date,
               -- No-pay (0), interim (2 to 4), late-charge (5) and final (9) bills are originals.
               CASE WHEN c.frequency IN ('7', '8') THEN c.frequency
                    WHEN is_correction(c.frequency) AND c.original_claim_id IS NOT NULL THEN '7'
                    ELSE '1' END AS frequency,
               if(is_correction(c.frequency), list_append(c.other_codes, 'frequency:corrected'),
                  c.other_codes) AS other_codes),
           coalesce(t.line_count, 0) AS line_count, t.charge AS line_charges,
           t.denied AS line_denied, t.prescription
    FROM sent_claims c LEFT JOIN line_totals t USING (n)
)
SELECT * EXCLUDE (line_denied, prescription) REPLACE (
           -- ICD-10 replaced ICD-9 on October 1, 2015.
           coalesce(diagnosis_version, if(start_date < DATE '2015-10-01', 9, 10))::UTINYINT
               AS diagnosis_version,
           coalesce(procedure_version, diagnosis_version,
                    if(start_date < DATE '2015-10-01', 9, 10))::UTINYINT AS procedure_version,
           CASE WHEN status IS NOT NULL THEN status
                WHEN paid <> 0 THEN 'paid'
                WHEN line_denied OR denies(adjustments) THEN 'denied'
                WHEN paid = 0 THEN 'zero_paid' END AS status),
       -- What a pharmacy reversal or rebill is matched on.
       CASE WHEN claim_type = 'pharmacy'
            THEN billing_npi || '|' || start_date || '|' || prescription END AS prescription_key
FROM dated;

DROP TABLE sent_claims;

CREATE VIEW lines AS
SELECT l.* REPLACE (
           coalesce(l.start_date, c.start_date) AS start_date,
           coalesce(l.end_date, l.start_date, c.end_date) AS end_date,
           coalesce(l.place_of_service, c.place_of_service) AS place_of_service,
           coalesce(l.rendering_npi, c.rendering_npi, c.billing_npi) AS rendering_npi),
       CASE WHEN l.rendering_npi IS NOT NULL THEN 'line'
            WHEN c.rendering_npi IS NOT NULL THEN 'claim'
            WHEN c.billing_npi IS NOT NULL THEN 'billing' END AS rendering_source
FROM sent_lines l JOIN claims c USING (n);

-- A void needs only to say which claim it voids.
INSERT INTO faults
WITH lacking AS (
    SELECT n, unit, position, unnest([
        CASE WHEN claim_id IS NULL THEN 'claim_id' END,
        CASE WHEN frequency <> '8' AND claim_type IS NULL THEN 'claim_type' END,
        CASE WHEN frequency <> '8' AND member_id IS NULL THEN 'member_id' END,
        CASE WHEN frequency <> '8' AND start_date IS NULL THEN 'start_date' END]) AS name
    FROM claims
    WHERE claim_id IS NULL OR claim_type IS NULL OR member_id IS NULL OR start_date IS NULL
    UNION ALL
    SELECT n, c.unit, l.position, 'ndc'
    FROM sent_lines l JOIN claims c USING (n)
    WHERE c.claim_type = 'pharmacy' AND l.ndc IS NULL AND c.frequency <> '8'
),
elements (name, words, flat, x12, ncpdp) AS (VALUES
    ('claim_id', 'claim ID', 'claim_id', 'CLM01', '993-A7'),
    ('claim_type', 'claim type', 'claim_type', 'ST03', '103-A3'),
    ('member_id', 'member ID', 'member_id', 'NM1*IL', '302-C2'),
    ('start_date', 'date of service', 'claim_start_date', 'DTP', '401-D1'),
    ('ndc', 'drug code (NDC)', 'ndc_code', 'LIN03', '407-D7')
)
SELECT n, position, 'missing',
       CASE WHEN kind = 'table' THEN flat WHEN kind = 'NCPDP' THEN ncpdp ELSE x12 END,
       'The ' || words || ' is missing.', name
FROM lacking JOIN elements USING (name) JOIN units USING (unit)
ANTI JOIN faults USING (n, name);

INSERT INTO faults
SELECT n, any_value(position), 'malformed', 'dates of service',
       any_value('The last date, ' || end_date || ', is before the first, ' || start_date || '.'), NULL
FROM (SELECT n, position, start_date, end_date FROM claims
      UNION ALL SELECT n, position, start_date, end_date FROM sent_lines)
WHERE end_date < start_date
GROUP BY n;
