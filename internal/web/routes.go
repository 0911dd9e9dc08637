package web

import (
	"net/http"

	"monthend/db"
	"monthend/internal/access"
)

// route is an address, with the least role that may use it.
type route struct {
	pattern string
	role    access.Role
	lane    lane
	handle  func(*visit) (http.Handler, error)
}

const (
	anyone     access.Role = "anyone"
	subscriber             = access.Subscriber
	auditor                = access.Auditor
	operator               = access.Operator
)

// uploadPattern is the one route that takes files.
const uploadPattern = "POST /uploads"

func routes() []route {
	return []route{
		{"GET " + signInPath, anyone, reading, (*visit).signInPage},
		{"POST " + signInPath, anyone, signingIn, (*visit).signIn},
		{"POST /sign-out", subscriber, fetching, (*visit).signOut},
		{"GET /account", subscriber, reading, (*visit).account},
		{"POST /account/password", subscriber, signingIn, (*visit).changePassword},
		{"POST /account/tokens", subscriber, fetching, (*visit).addToken},
		{"POST /account/tokens/{token}/remove", subscriber, fetching, (*visit).removeToken},

		{"GET /{$}", subscriber, reading, (*visit).home},
		{"GET /indices/{index}", subscriber, reading, (*visit).indexOverview},
		{"GET /indices/{index}/{table}", subscriber, reading, (*visit).indexTable},
		{"GET /indices/{index}/{table}/csv", subscriber, fetching, (*visit).downloadTable},
		{"GET /publications", subscriber, reading, (*visit).archive},
		{"GET /publications/{name}/{period}", subscriber, fetching, (*visit).publication},
		{"GET /publications/{name}/{period}/{version}", subscriber, fetching, (*visit).publication},
		{"GET /publications/{name}/{period}/{version}/{file}", subscriber, fetching, (*visit).downloadFile},
		{"GET /publications/{name}/latest/{file}", subscriber, fetching, (*visit).downloadFile},
		{"GET /compare", subscriber, reading, (*visit).compare},
		{"GET /restatements", subscriber, reading, (*visit).timeline},

		{"GET " + apiPath + "/openapi.json", subscriber, reading, (*visit).apiDescription},
		{"GET " + apiPath + "/indices", subscriber, reading, (*visit).apiIndices},
		{"GET " + apiPath + "/indices/{index}", subscriber, reading, (*visit).apiIndex},
		{"GET " + apiPath + "/indices/{index}/{table}", subscriber, reading, (*visit).apiTable},
		{"GET " + apiPath + "/publications", subscriber, reading, (*visit).apiPublications},
		{"GET " + apiPath + "/publications/{name}/{period}", subscriber, fetching, (*visit).apiPublication},
		{"GET " + apiPath + "/publications/{name}/{period}/{version}", subscriber, fetching, (*visit).apiPublication},
		{"GET " + apiPath + "/publications/{name}/{period}/{version}/{file}", subscriber, fetching, (*visit).downloadFile},
		{"GET " + apiPath + "/publications/{name}/latest/{file}", subscriber, fetching, (*visit).downloadFile},
		{"GET " + apiPath + "/restatements", subscriber, reading, (*visit).apiRestatements},

		{"GET /indices/{index}/" + explainTab, auditor, reading, (*visit).workings},
		{"GET /restatements/{id}", auditor, reading, (*visit).proposal},
		{"GET /restatements/{id}/{table}", auditor, reading, (*visit).proposalTable},
		{"GET /batches/{id}", auditor, reading, (*visit).batch},
		{"GET /audit", auditor, reading, (*visit).auditLog},
		{"GET /audit/definitions", auditor, reading, (*visit).definitions},
		{"GET /audit/judgements", auditor, reading, (*visit).judgements},
		{"GET /audit/evidence", auditor, reading, (*visit).evidence},
		{"POST /audit/verify", auditor, working, (*visit).verify},
		{"POST /audit/export", auditor, working, (*visit).export},
		{"GET /deliveries", auditor, reading, (*visit).deliveries},
		{"GET /deliveries/{id}", auditor, reading, (*visit).delivery},

		{"GET /operations", operator, reading, (*visit).operations},
		{"GET /operations/{name}/{period}", operator, working, (*visit).review},
		{"POST /operations/{name}/{period}/calculate", operator, working, (*visit).calculate},
		{"POST /operations/{name}/{period}/release", operator, working, (*visit).release},
		{"GET /uploads", operator, reading, (*visit).uploadForm},
		{uploadPattern, operator, working, (*visit).upload},
		{"GET /uploads/{upload}", operator, working, (*visit).preview},
		{"POST /uploads/{upload}/load", operator, working, (*visit).loadUpload},
		{"POST /uploads/{upload}/discard", operator, working, (*visit).discardUpload},
		{"GET /restatements/new", operator, working, (*visit).proposalForm},
		{"POST /restatements", operator, working, (*visit).propose},
		{"POST /restatements/{id}/approve", operator, working, (*visit).approve},
		{"POST /restatements/{id}/decline", operator, working, (*visit).decline},
		{"POST /deliveries/{id}/resend", operator, working, (*visit).resend},

		{"/", subscriber, reading, (*visit).nowhere},
	}
}

func (v *visit) nowhere() (http.Handler, error) {
	if v.forProgram() && v.request.Method != http.MethodGet && v.request.Method != http.MethodHead {
		v.header.Set("Allow", "GET, HEAD")
		return nil, &problem{http.StatusMethodNotAllowed, "Not allowed", "The API is read-only."}
	}
	return nil, db.ErrNotFound
}
