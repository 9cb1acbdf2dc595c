-- The columns of the stored files, for a plan that has none yet. to_store.sql fills them.
CREATE VIEW received AS
SELECT NULL::BIGINT AS encounter, NULL::BIGINT AS chain, NULL::DATE AS received_on,
       NULL::VARCHAR AS outcome, NULL::VARCHAR[] AS failed_edits,
       NULL::BIGINT AS replaces, NULL::BIGINT[] AS corrects, NULL::BOOLEAN AS corrects_a_pend,
       NULL::BIGINT AS duplicate_of, NULL::DATE AS first_pended_on, NULL::BOOLEAN AS ends_pend,
       NULL::BIGINT AS judged_in, NULL::VARCHAR AS format,
       * EXCLUDE (n, unit, position),
       NULL::INTEGER AS line_count, NULL::VARCHAR AS prescription_key, NULL::UUID AS fingerprint
FROM no_sent_claims;

CREATE VIEW received_lines AS
SELECT NULL::BIGINT AS encounter, NULL::VARCHAR AS claim_type, NULL::DATE AS claim_start_date,
       * EXCLUDE (n, position), NULL::VARCHAR AS rendering_source
FROM no_sent_lines;
