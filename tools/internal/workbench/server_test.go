package workbench

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
)

// serveVariable makes the test program a server, for the test that kills one.
const serveVariable = "DRAGOMAN_TEST_SERVE"

func TestMain(m *testing.M) {
	if dir := os.Getenv(serveVariable); dir != "" {
		url, served, err := start(context.Background(), dir, Options{})
		if err == nil {
			fmt.Println(url)
			err = <-served
		}
		panic(err)
	}
	m.Run()
}

func start(ctx context.Context, dir string, opt Options) (url string, served chan error, err error) {
	w, err := Open(ctx, dir, opt)
	if err != nil {
		return "", nil, err
	}
	listener, err := Listen("127.0.0.1:0")
	if err != nil {
		return "", nil, err
	}
	served = make(chan error, 1)
	go func() { served <- w.Serve(listener) }()
	return "http://" + listener.Addr().String() + "/", served, nil
}

// A server is a workbench over a copy of the small pack.
type server struct {
	t        *testing.T
	dir, url string
}

func serve(t *testing.T) *server {
	t.Helper()
	dir := packtest.Sources(t)
	url, served, err := start(t.Context(), dir, Options{Base: packtest.File(t)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return &server{t, dir, url}
}

// request returns the status, which is 0 if the server has gone, and the body.
func (s *server) request(method, path, body string, headers map[string]string) (int, string) {
	r, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	if err != nil {
		return 0, err.Error()
	}
	r.Header.Set("Content-Type", "application/json")
	for name, value := range headers {
		r.Header.Set(name, value)
	}
	r.Host = headers["Host"]
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	reply, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(reply)
}

func (s *server) call(name string, request any) (int, string) {
	body, _ := json.Marshal(request)
	return s.request("POST", "api/"+name, string(body), nil)
}

// ok makes a call that must succeed, and decodes its reply unless that is nil.
func (s *server) ok(name string, request, reply any) {
	s.t.Helper()
	status, body := s.call(name, request)
	if status != http.StatusOK || reply != nil && json.Unmarshal([]byte(body), reply) != nil {
		s.t.Fatalf("%s: %d %s", name, status, body)
	}
}

func (s *server) refused(name string, request any, status int, reason string) {
	s.t.Helper()
	if got, body := s.call(name, request); got != status || !strings.Contains(body, reason) {
		s.t.Errorf("%s: got %d %s, want %d with %q", name, got, body, status, reason)
	}
}

func (s *server) file(name string) string { return packtest.Read(s.t, filepath.Join(s.dir, name)) }

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	s := serve(t)
	before, mend := s.file(packsrc.RulesFile), `{"who": "A", "source": "five", "target": "middle"}`
	for name, c := range map[string]struct {
		headers map[string]string
		body    string
		status  int
	}{
		"a foreign host":   {map[string]string{"Host": "other.example"}, mend, http.StatusForbidden},
		"a foreign origin": {map[string]string{"Origin": "http://other.example"}, mend, http.StatusForbidden},
		"another port":     {map[string]string{"Origin": "http://127.0.0.1:1"}, mend, http.StatusForbidden},
		"a file's origin":  {map[string]string{"Origin": "null"}, mend, http.StatusForbidden},
		"a form":           {map[string]string{"Content-Type": "text/plain"}, mend, http.StatusUnsupportedMediaType},
		"broken JSON":      {nil, mend[:20], http.StatusBadRequest},
		"too much":         {nil, strings.Repeat(" ", maxRequest) + mend, http.StatusRequestEntityTooLarge},
	} {
		if status, body := s.request("POST", "api/mend", c.body, c.headers); status != c.status || s.file(packsrc.RulesFile) != before {
			t.Errorf("%s: got %d %s, want %d and no change", name, status, body, c.status)
		}
	}
	if status, body := s.request("POST", "api/mend", mend, map[string]string{"Origin": strings.TrimSuffix(s.url, "/")}); status != http.StatusOK {
		t.Errorf("its own origin: %d %s", status, body)
	}
}

func TestOnlyLoopbackCountsAsThisMachine(t *testing.T) {
	for host, want := range map[string]bool{"127.0.0.1": true, "::1": true, "localhost": true, "": false, "0.0.0.0": false, "localhost.example": false} {
		if isLoopback(host) != want {
			t.Errorf("%q: want %v", host, want)
		}
	}
	if _, err := Listen("8080"); !errors.Is(err, ErrNotLoopback) {
		t.Errorf("a bare port: %v", err)
	}
}

func TestNothingIsWrittenOutsideTheFolder(t *testing.T) {
	s, outside := serve(t), t.TempDir()
	if err := os.Symlink(outside, filepath.Join(s.dir, packsrc.RecordingsFolder)); err != nil {
		t.Fatal(err)
	}
	take := recordingRequest{Who: "A", Prompt: prompt{Name: "ten", Text: "king ten"}, WAV: []byte(packtest.Read(t, packtest.Clip(t, "001"))), AsPrompt: true}
	s.refused("recording", take, http.StatusUnprocessableEntity, "leads out of the pack's folder")
	take.Prompt.Name = "../../../ten"
	s.refused("recording", take, http.StatusConflict, "Not saved")
	s.refused("correct", correctRequest{Who: "A", File: "../other.tsv"}, http.StatusUnprocessableEntity, "not a file to review")
	if written, _ := os.ReadDir(outside); len(written) > 0 {
		t.Errorf("it wrote %v", written)
	}
}

func TestKillingTheServerLosesNothingThatItConfirmed(t *testing.T) {
	const writers, rounds, savesInARound = 4, 5, 10
	dir := packtest.Sources(t)
	var confirmed []string
	for round := range rounds {
		cmd := exec.CommandContext(t.Context(), os.Args[0])
		cmd.Env = append(os.Environ(), serveVariable+"="+dir)
		out, err := cmd.StdoutPipe()
		if err := errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		url, _ := bufio.NewReader(out).ReadString('\n')
		s, saves := &server{t, dir, strings.TrimSpace(url)}, make(chan string)
		var group sync.WaitGroup
		for writer := range writers {
			group.Go(func() {
				for i := 0; ; i++ {
					source := fmt.Sprintf("word %c%c%c%c", 'a'+round, 'a'+writer, 'a'+i/26, 'a'+i%26)
					if status, _ := s.call("mend", mendRequest{Who: "A", Source: source, Target: "kept"}); status != http.StatusOK {
						return
					}
					saves <- source
				}
			})
		}
		go func() { group.Wait(); close(saves) }()
		n := 0
		for source := range saves {
			// The other writers are in the middle of their saves at this point.
			if confirmed, n = append(confirmed, source), n+1; n == savesInARound {
				_ = cmd.Process.Kill()
			}
		}
		_, _ = cmd.Process.Kill(), cmd.Wait()
		if _, err := packsrc.Load(dir); err != nil || n < savesInARound {
			t.Fatalf("round %d, after %d saves: %v", round, n, err)
		}
	}
	rules := packtest.Read(t, filepath.Join(dir, packsrc.RulesFile))
	for _, source := range confirmed {
		if !strings.Contains(rules, source+"\tkept\tA\n") {
			t.Errorf("%q was confirmed and is lost", source)
		}
	}
}
