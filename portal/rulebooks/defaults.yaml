# What holds where a rulebook is silent. Only Oregon's contract spells the procedure out.

deadlines:
  send_notice:
    days: 10
    counting: business
    assumption: The contract sets no time for a notice. This follows Oregon's Exhibit D, VI.A.3.
  answer_notice:
    days: 10
    counting: business
    assumption: The contract sets no time to answer. This follows Oregon's Exhibit D, VI.A.3.
  decide_answer:
    days: 30
    assumption: The contract sets no time to decide. This follows Oregon's Exhibit D, I.B.6.
  decide_exception:
    days: 30
    assumption: The contract has no exceptions. This follows Oregon's Exhibit D, I.B.6.
  propose_cap:
    days: 10
    counting: business
    assumption: >-
      The contract sets no time for the plan to propose a corrective action plan or to reply to a
      version of one. This is the time that Oregon's Exhibit D, VI.A.3 gives to answer a notice.
  review_cap:
    days: 10
    counting: business
    assumption: >-
      The contract sets no time for the state to reply to a version of a corrective action plan,
      or to close one whose target date has passed. This is the time that the plan gets.
  correct_pend:
    days: 63
    assumption: The contract sets no time to correct. This follows Oregon's Exhibit D, I.B.5.
  validate_enrollment:
    days: 30
    assumption: The contract does not say how long a plan has to check the state's member list.

# Oregon's Exhibit D, I.B.6, which says that its list is not complete.
acceptable_circumstances:
  member_information: The member did not give the provider the details needed to bill
  third_party_liability: Coordinating with a liable third party
  out_of_area: Resolving out-of-area claims
  third_party_submitter: Coordinating with a third-party submitter
  system_changes: Hardware or software changes
  staffing: Staffing
  state_system: A problem in the state's own system
  other: Another circumstance
