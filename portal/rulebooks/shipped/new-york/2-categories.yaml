categories_of_service:
  source: Slide 5, Table A
  assumption: >-
    The slides name the categories but do not say which claims belong in each, or what a unit is.
    This mapping is Planwatch's default, and the state should hold it against its own cost report
    instructions. A claim goes, whole, into the first category that it meets.
  otherwise: other
  categories:
    inpatient: {title: Inpatient, service: cos_inpatient, counting: days, unit: days}
    emergency_room: {title: Emergency room, service: cos_emergency_room, unit: claims}
    pharmacy: {title: Pharmacy, service: cos_pharmacy, counting: lines, unit: prescriptions}
    personal_care:
      {title: Personal care, service: cos_personal_care, counting: service_units, unit: units billed}
    home_health: {title: Home health care, service: cos_home_health, counting: lines, unit: visits}
    other_outpatient: {title: Other outpatient, service: cos_other_outpatient, unit: visits}
    primary_care: {title: Primary care, service: cos_primary_care, unit: visits}
    specialty_care: {title: Specialty care, service: cos_specialty_care, unit: visits}
    other_medical: {title: Other medical expense, service: cos_other_medical, unit: claims}
    other: {title: Other, unit: claims}

services:
  cos_inpatient:
    title: Inpatient stay
    assumption: &default Part of the default mapping of claims to categories of service.
    any_of:
      - {label: Inpatient hospital bill, claim_types: [institutional], bill_type: cos_inpatient_bills}
  cos_emergency_room:
    title: Emergency room care
    assumption: *default
    any_of:
      - {label: Emergency revenue code, claim_types: [institutional], revenue: cos_emergency}
      - {label: Emergency visit code, hcpcs: cos_emergency}
  cos_pharmacy:
    title: Prescription
    assumption: *default
    any_of:
      - {label: Pharmacy claim, claim_types: [pharmacy]}
  cos_personal_care:
    title: Personal care
    assumption: *default
    any_of:
      - {label: Personal care code, hcpcs: cos_personal_care}
  cos_home_health:
    title: Home health care
    assumption: *default
    any_of:
      - {label: Home health bill, claim_types: [institutional], bill_type: cos_home_health}
      - {label: Home health code, hcpcs: cos_home_health}
  cos_other_outpatient:
    title: Other care at an outpatient facility
    assumption: *default
    any_of:
      - {label: Outpatient or clinic bill, claim_types: [institutional], bill_type: cos_outpatient_bills}
  cos_primary_care:
    title: Primary care
    assumption: >-
      Office and preventive visits count as primary care whoever gives them, because a claim need
      not carry the provider's specialty.
    any_of:
      - {label: Office or preventive visit, claim_types: [professional], hcpcs: cos_primary_care}
  cos_specialty_care:
    title: Specialty care
    assumption: *default
    any_of:
      - {label: Other physician service, claim_types: [professional], hcpcs: cos_specialty_care}
  cos_other_medical:
    title: Other medical expense
    assumption: The slides list no dental category, so dental care is counted here.
    any_of:
      - {label: Dental claim, claim_types: [dental]}
      - {label: "Laboratory, imaging, equipment or drug code", hcpcs: cos_other_medical}

code_sets:
  cos_inpatient_bills:
    title: Inpatient hospital bills
    assumption: *default
    codes:
      bill_type: [11, 12, 41]
  cos_emergency:
    title: Emergency room services
    assumption: *default
    codes:
      revenue: [0450-0459, 0981]
      hcpcs: [99281-99285]
  cos_personal_care:
    title: Personal care and attendant services
    assumption: *default
    codes:
      hcpcs: [T1019, T1020, S5125, S5126, S5130, S5131]
  cos_home_health:
    title: Home health services
    assumption: *default
    codes:
      bill_type: [32, 33, 34]
      hcpcs: [99500-99602, G0151-G0162, G0299, G0300, S9122-S9124, T1021, T1030, T1031]
  cos_outpatient_bills:
    title: Outpatient hospital, clinic and surgery center bills
    assumption: *default
    codes:
      bill_type: [13, 14, 71-77, 79, 83, 85]
  cos_primary_care:
    title: Office, preventive and health center visits
    assumption: *default
    codes:
      hcpcs: [99201-99215, 99381-99429, G0438, G0439, T1015]
  cos_specialty_care:
    title: Anesthesia, surgery, medicine, consultations and hospital visits
    assumption: *default
    codes:
      hcpcs: [00100-01999, 10004-69990, 90281-99199, 99217-99380, 99460-99499]
  cos_other_medical:
    title: Laboratory, imaging, supplies, equipment, drugs, vision and hearing
    assumption: *default
    codes:
      hcpcs: [70010-89398, A4000-A9999, "B????", "E????", "J????", "K????", "L????", "V????"]
