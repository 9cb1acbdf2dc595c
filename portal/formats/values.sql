-- Text to typed values. Each as_<kind> macro gives NULL for text that it cannot read.

-- A cell without its padding, or the wrapping that keeps Excel from treating it as a number.
CREATE OR REPLACE MACRO tidy(v) AS CASE
    WHEN v = '' THEN NULL
    WHEN regexp_matches(v, '^[!#-&(-<>-~]([ -~]*[!-~])?$') THEN v
    ELSE nullif(regexp_replace(
        regexp_replace(v, '^[\s\p{Z}\x{200B}\x{FEFF}]+|[\s\p{Z}\x{200B}\x{FEFF}\x1A]+$|\x00', '', 'g'),
        '^(?:="(.*)"|''(.*))$', '\1\2'), '')
END;

CREATE OR REPLACE MACRO edi_value(v) AS CASE
    WHEN v = '' THEN NULL
    WHEN starts_with(v, ' ') OR ends_with(v, ' ') THEN nullif(trim(v, ' '), '')
    ELSE v
END;

-- What databases and spreadsheets write in place of nothing.
CREATE OR REPLACE MACRO unless_null_word(v) AS
    CASE WHEN strlen(v) > 6 OR v BETWEEN '0' AND ':' THEN v  -- too long, or it starts with a digit
    WHEN upper(v) NOT IN (
        'NULL', '(NULL)', '<NULL>', '[NULL]', 'N/A', 'NA', '<NA>', 'NAN', 'NAT', 'NONE', '\N', '-', '--', '.')
    THEN v END;

-- What other systems write in a date column for no date, or for no end. The last is 9999 as a SAS day.
CREATE OR REPLACE MACRO unless_no_date(v) AS
    CASE WHEN v BETWEEN '1' AND '29' THEN v  -- most dates, which need no closer look
    WHEN NOT regexp_full_match(v, '(?i)(0[-/0]*|(9{4}-?99-?99|99/99/9{4})|0001-01-01|infinity|293654[79])(\.0+|[ T][0:.]+)?')
    THEN v END;
CREATE OR REPLACE MACRO unless_no_type(v) AS
    CASE WHEN lower(v) NOT IN ('undetermined', 'unknown') THEN v END;

CREATE OR REPLACE MACRO as_text(v) AS v;

CREATE OR REPLACE MACRO as_id(v) AS CASE
    WHEN NOT regexp_matches(v, '[.,+\p{Z}]') THEN v
    WHEN regexp_full_match(v, '\d([.,]\d+)?[Ee]\+\d+|\d[.,]\d+[Ee]\d+') THEN NULL
    WHEN regexp_full_match(v, '\d{1,3}([.\p{Z}]\d{3}){2,}') THEN regexp_replace(v, '\D', '', 'g')
    WHEN regexp_full_match(v, '\d+\.0+') THEN split_part(v, '.', 1)
    WHEN regexp_full_match(v, '\d{1,3}(,\d{3})+(\.0+)?') THEN replace(split_part(v, '.', 1), ',', '')
    ELSE v
END;

-- Excel drops the leading zeros of a code that is all digits.
CREATE OR REPLACE MACRO zero_padded(v, width) AS
    CASE WHEN strlen(v) < width AND regexp_full_match(v, '\d+') THEN lpad(v, width, '0') ELSE v END;

CREATE OR REPLACE MACRO shaped(v, pattern) AS CASE WHEN regexp_full_match(v, pattern) THEN v END;

CREATE OR REPLACE MACRO as_code(v) AS upper(as_id(v));
CREATE OR REPLACE MACRO padded_code(v, width) AS
    list_transform([as_code(v)], lambda code: zero_padded(code, width))[1];
CREATE OR REPLACE MACRO as_code2(v) AS padded_code(v, 2);
CREATE OR REPLACE MACRO as_code3(v) AS padded_code(v, 3);
CREATE OR REPLACE MACRO as_code4(v) AS padded_code(v, 4);
CREATE OR REPLACE MACRO as_hcpcs(v) AS CASE
    WHEN regexp_full_match(v, '[A-Z0-9]{5}') THEN v
    ELSE shaped(padded_code(v, 5), '[A-Z0-9]{5}')
END;
CREATE OR REPLACE MACRO as_bill_type(v) AS shaped(ltrim(as_code(v), '0'), '\d\d[A-Z0-9]?');

-- A hyphenated NDC (4-4-2, 5-3-2 or 5-4-1) is padded part by part to 5-4-2. Ten digits with no
-- hyphens could be any of the three, so they are not read. Nor is a shorter one that still starts
-- with a zero, since it did not lose its digits to Excel.
CREATE OR REPLACE MACRO as_ndc(v) AS CASE
    WHEN regexp_full_match(v, '\d([,. ]?\d{3}){3}(\.0+)?') THEN NULL
    WHEN strlen(v) < 11 AND regexp_full_match(v, '0+[1-9]\d*') THEN NULL
    WHEN regexp_full_match(v, '\d{1,5}-\d{1,4}-\d{1,2}') THEN
        lpad(split_part(v, '-', 1), 5, '0') || lpad(split_part(v, '-', 2), 4, '0')
        || lpad(split_part(v, '-', 3), 2, '0')
    ELSE shaped(padded_code(v, 11), '\d{11}')
END;

-- The dot shows where an ICD-9 code lost its zeros: diagnosis 34.0 is 034.0, procedure 8.01 is 08.01.
CREATE OR REPLACE MACRO undotted(v, width) AS CASE
    WHEN contains(v, '.') THEN upper(zero_padded(split_part(v, '.', 1), width) || split_part(v, '.', 2))
    ELSE upper(zero_padded(v, width))
END;
CREATE OR REPLACE MACRO as_diagnosis(v) AS undotted(v, 3);
CREATE OR REPLACE MACRO as_procedure(v) AS
    CASE WHEN regexp_full_match(v, '\d{5,6}') THEN lpad(v, 7, '0') ELSE undotted(v, 2) END;

CREATE OR REPLACE MACRO as_word(v) AS trim(regexp_replace(lower(v), '[^a-z0-9]+', '_', 'g'), '_');

CREATE OR REPLACE MACRO as_claim_type(v) AS CASE
    WHEN lower(v) IN ('professional', 'p', '837p', 'prof', 'hcfa', 'cms-1500', 'cms1500') THEN 'professional'
    WHEN lower(v) IN ('institutional', 'i', '837i', 'inst', 'ub', 'ub-04', 'ub04') THEN 'institutional'
    WHEN lower(v) IN ('dental', 'd', '837d') THEN 'dental'
    WHEN lower(v) IN ('pharmacy', 'rx', 'ncpdp') THEN 'pharmacy'
END;
CREATE OR REPLACE MACRO as_claim_status(v) AS shaped(as_word(v), 'paid|denied|capitated|zero_paid');
-- NPPES writes 1 for a person and 2 for an organization.
CREATE OR REPLACE MACRO as_entity_type(v) AS CASE
    WHEN regexp_full_match(v, '(?i)1(\.0+)?|person|(1 ?- ?)?individual') THEN 'individual'
    WHEN regexp_full_match(v, '(?i)2(\.0+)?|(2 ?- ?)?organi[sz]ation') THEN 'group'
    ELSE shaped(lower(v), 'group|consolidated|pseudo')
END;
CREATE OR REPLACE MACRO as_flag(v) AS CASE
    WHEN lower(v) IN ('yes', 'y', 'true', 't', '1', '1.0') THEN true
    WHEN lower(v) IN ('no', 'n', 'false', 'f', '0', '0.0') THEN false
END;
-- The sender's digit or letter. claims_complete.sql says what each one means.
CREATE OR REPLACE MACRO as_frequency(v) AS nullif(regexp_extract(upper(v), '^0?([0-9A-Z])(\.0+)?$', 1), '');
CREATE OR REPLACE MACRO as_edi_frequency(v) AS shaped(v, '[0-9A-Z]');
CREATE OR REPLACE MACRO as_icd_version(v) AS CASE
    -- 0 is the claim form's indicator for ICD-10.
    WHEN regexp_matches(v, '(?i)^(icd)?[-_ ]?10|^0$') THEN 10::UTINYINT
    WHEN regexp_matches(v, '(?i)^(icd)?[-_ ]?0?9') THEN 9::UTINYINT
END;
CREATE OR REPLACE MACRO as_gender(v) AS CASE
    WHEN lower(v) IN ('f', 'female', '2') THEN 'F'
    WHEN lower(v) IN ('m', 'male', '1') THEN 'M'
    WHEN lower(v) IN ('u', 'unknown', 'x', 'o', 'other', '0') THEN 'U'
END;

-- A macro's argument is copied wherever it is used, so nested macros take long to plan. Passing a
-- value through a one-item list, as below, names it instead.

CREATE OR REPLACE MACRO as_edi_date(v) AS
    CASE WHEN strlen(v) = 8 AND v >= '1850' THEN try_strptime(v, '%Y%m%d')::DATE END;

CREATE OR REPLACE MACRO written_date(v) AS CASE
    WHEN regexp_full_match(v, '\d{8}(\d{6})?(\.0+)?') THEN try_strptime(v[:8], '%Y%m%d')::DATE
    -- Excel's count of days. Four digits would more likely be a year; 2958465 is 9999-12-31.
    WHEN regexp_full_match(v, '([1-9]\d{4}|2958465)(\.\d+)?') THEN
        DATE '1899-12-30' + split_part(v, '.', 1)::INTEGER
    -- A two-digit year is the latest one that is at most five years ahead.
    WHEN regexp_full_match(v, '\d\d?([-/](\d\d?|[A-Za-z]{3})[-/]|[A-Za-z]{3})\d\d') THEN try_strptime(
        replace(v[:-3], '-', '/') || if(v[-2:]::INTEGER > year(current_date) - 1995, '19', '20') || v[-2:],
        ['%m/%d/%Y', '%d/%b/%Y', '%d%b%Y'])::DATE
    WHEN regexp_matches(v, '^\d{4}[-/.]') THEN try_strptime(translate(v, '/.', '--'), '%Y-%m-%d')::DATE
    ELSE try_strptime(v, [
        '%m/%d/%Y', '%m-%d-%Y', '%d-%b-%Y', '%d %b %Y', '%d %B %Y', '%b %d, %Y', '%B %d, %Y',
        '%b %d %Y', '%B %d %Y', '%d%b%Y', '%A, %B %d, %Y'])::DATE
END;

CREATE OR REPLACE MACRO as_date(v) AS CASE
    WHEN v IS NULL OR regexp_full_match(v, '(19|20)\d\d-\d\d-\d\d') THEN try_cast(v AS DATE)
    ELSE list_filter(
        list_transform(
            -- SAS puts a colon before the time. Oracle and Db2 put periods within it.
            [regexp_replace(v, '(?i)(( +|[T:])\d{1,2}:\d\d(:\d\d)?|[- ]\d\d\.\d\d\.\d\d)([.:]\d+)? ?([AP]M)? ?(Z|UTC|GMT|[ECMP][SD]T|[+-]\d\d(:?\d\d)?)?$', '')],
            lambda without_time: written_date(without_time)),
        lambda day: day >= DATE '1850-01-01')[1]
END;

-- A date as a count of days, if it is one. Excel counts from the end of 1899, and SAS from 1960.
CREATE OR REPLACE MACRO day_number(v) AS
    CASE WHEN regexp_full_match(v, '-?[1-9]\d{0,4}(\.\d+)?') THEN split_part(v, '.', 1)::INTEGER END;
CREATE OR REPLACE MACRO from_sas_day(v) AS coalesce((DATE '1960-01-01' + day_number(v))::VARCHAR, v);

-- Nobody is born in the future, so a two-digit year that would be is of the century before.
CREATE OR REPLACE MACRO as_born(day, v) AS
    CASE WHEN day > current_date AND NOT regexp_matches(v, '\d{4}') THEN (day - INTERVAL 100 YEAR)::DATE
    ELSE day END;

CREATE OR REPLACE MACRO plain_number(v) AS shaped(v, '[-+]?(\d+\.?\d*|\.\d+)');

CREATE OR REPLACE MACRO unsigned_number(v) AS CASE
    WHEN regexp_full_match(v, '(\d+\.?\d*|\.\d+)([Ee][-+]?\d\d?)?') THEN v
    WHEN regexp_full_match(v, '[1-9]\d{0,2}(,\d{3})+(\.\d*)?') THEN replace(v, ',', '')
    -- A comma before one or two digits cannot be a thousands separator.
    WHEN regexp_full_match(v, '(\d+|\d{1,3}(\.\d{3})+),\d\d?') THEN replace(replace(v, '.', ''), ',', '.')
END;

CREATE OR REPLACE MACRO signed_number(v) AS CASE
    WHEN v = '-' THEN '0'  -- Excel's accounting format writes zero as "$ -"
    WHEN regexp_full_match(v, '\([^()-]*\)|-[^()-]*|[^()-]*-') THEN '-' || unsigned_number(trim(v, '()-'))
    ELSE unsigned_number(ltrim(v, '+'))
END;

CREATE OR REPLACE MACRO written_number(v) AS CASE
    WHEN v IS NULL OR regexp_full_match(v, '-?\d+(\.\d+)?') THEN v
    ELSE list_transform([regexp_replace(replace(v, '−', '-'), '[$\s\p{Z}]|USD', '', 'g')],
                        lambda bare: signed_number(bare))[1]
END;

CREATE OR REPLACE MACRO as_edi_amount(v) AS try_cast(plain_number(v) AS DECIMAL(14, 2));
CREATE OR REPLACE MACRO as_edi_quantity(v) AS try_cast(plain_number(v) AS DECIMAL(14, 3));
CREATE OR REPLACE MACRO as_amount(v) AS try_cast(written_number(v) AS DECIMAL(14, 2));
CREATE OR REPLACE MACRO as_quantity(v) AS try_cast(written_number(v) AS DECIMAL(14, 3));
CREATE OR REPLACE MACRO as_number(v) AS try_cast(written_number(rtrim(v, '%')) AS DECIMAL(24, 6));
CREATE OR REPLACE MACRO as_count(v) AS
    CASE WHEN regexp_full_match(v, '(\d+|\d{1,3}(,\d{3})+)(\.0*|,00?)?')
    THEN try_cast(replace(regexp_replace(v, '(\.0*|,00?)$', ''), ',', '') AS INTEGER) END;

CREATE OR REPLACE MACRO as_signed_count(v) AS
    if(regexp_matches(v, '^-|^\(.*\)$'), -1, 1) * list_transform([trim(v, '-()')], lambda bare: as_count(bare))[1];

-- EDI readers join repeated values with the unit separator, which cannot occur in a value.
CREATE OR REPLACE MACRO as_list(v) AS string_split(v, chr(31));
CREATE OR REPLACE MACRO as_codes(v) AS as_list(upper(replace(replace(v, '.', ''), ' ', '')));
CREATE OR REPLACE MACRO as_edi_code(v) AS upper(replace(v, '.', ''));
-- The EDI readers stage a flag as 'true' or 'false'.
CREATE OR REPLACE MACRO as_edi_flag(v) AS v = 'true';

CREATE OR REPLACE MACRO quoted(v) AS
    '"' || CASE WHEN length(v) > 40 THEN v[:40] || '...' ELSE v END || '"';

-- An id as it would be after Excel dropped its leading zeros, or someone typed it in lower case.
CREATE OR REPLACE MACRO loose_id(v) AS upper(ltrim(v, '0'));

-- Several codes in one cell of a flat table.
CREATE OR REPLACE MACRO present(items) AS nullif(list_filter(items, lambda item: item <> ''), []);
CREATE OR REPLACE MACRO words(v) AS present(regexp_split_to_array(upper(v), '[\s,;|]+'));
CREATE OR REPLACE MACRO once_each(items) AS
    list_filter(items, lambda item, place: list_position(items, item) = place);
-- "CO 45" is one reason with its group, as "CO-45" is.
CREATE OR REPLACE MACRO adjustments_in(v) AS list_transform(
    words(regexp_replace(v, '(?i)\b(CO|PR|OA|PI|CR) +', '\1', 'g')),
    lambda code: regexp_replace(
        regexp_replace(code, '\.0+$', ''), '^(?:(CO|PR|OA|PI|CR)[-:]?)?0*(.+)$', '\1:\2::'));
CREATE OR REPLACE MACRO as_quadrant(v) AS CASE v
    WHEN 'UR' THEN '10' WHEN 'UL' THEN '20' WHEN 'LL' THEN '30' WHEN 'LR' THEN '40'
    ELSE zero_padded(split_part(v, '.', 1), 2)
END;

-- A claim's amount: its total line's, if that gives one, or else the sum of its lines.
CREATE OR REPLACE MACRO claim_amount(amount, is_total) AS try_cast(coalesce(
    max(CASE WHEN is_total AND amount <> 0 THEN amount END), sum(amount)) AS DECIMAL(14, 2));

-- Adjustment reasons that explain a payment of nothing without denying the claim: the member's
-- share (1, 2, 3), another payer's payment (23), capitation (24) and the fee schedule (45).
CREATE OR REPLACE MACRO denies(adjustments) AS len(list_filter(adjustments,
    lambda a: split_part(a, ':', 2) NOT IN ('1', '2', '3', '23', '24', '45'))) > 0;

-- Frequency 6 is a corrected claim, and these letters are adjustments that a payer began.
CREATE OR REPLACE MACRO is_correction(frequency) AS
    coalesce(frequency IN ('6', 'F', 'G', 'H', 'I', 'J', 'K', 'M', 'P', 'Q'), false);

CREATE OR REPLACE MACRO place_of(unit_place, counted_in, at_position, field) AS
    concat_ws(', ', unit_place, counted_in || ' ' || at_position, nullif(field, ''));
