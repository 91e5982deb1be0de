"""The ground floor: settings, commands, people, the audit trail, stored files and jobs."""
