package db

import (
	"testing"
)

func TestExportsLeaveOutAccountsAndQueues(t *testing.T) {
	for name, want := range map[string]bool{
		"users": true, "user_roles": true, "api_tokens": true, "portal_sessions": true, "river_job": true,
		"prices": false, "deliveries": false, "audit_log": false,
	} {
		if got := (Table{Name: name}).private(); got != want {
			t.Errorf("%s: private is %t", name, got)
		}
	}
	if !(Table{"people", []TableColumn{{Name: "password_hash"}}}).private() {
		t.Error("a table with passwords would be exported")
	}
}
