package workbench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"dragoman/internal/testenv"
)

// Keys, as WebDriver names them.
const (
	enter = "\ue007"
	tab   = "\ue004"
	space = " "
)

// patience is how long the page may take over anything. It is generous, since a build on a busy machine counts.
const patience = 5 * time.Minute

// A browser is headless Chromium, driven over the WebDriver protocol.
type browser struct {
	t       *testing.T
	session string // its URL
}

// openBrowser starts Chromium with a WAV file as its microphone.
func openBrowser(t *testing.T, microphone string) *browser {
	t.Helper()
	chromium := testenv.Tool(t, "chromium")
	driver := exec.Command(testenv.Tool(t, "chromedriver"), "--port=0")
	out, err := driver.StdoutPipe()
	if err := errors.Join(err, driver.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = driver.Process.Kill(), driver.Wait() })
	b := &browser{t: t}
	started := regexp.MustCompile(`started successfully on port (\d+)`)
	for lines := bufio.NewScanner(out); b.session == "" && lines.Scan(); {
		if port := started.FindStringSubmatch(lines.Text()); port != nil {
			b.session = "http://127.0.0.1:" + port[1] + "/session"
		}
	}
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--mute-audio", "--window-size=1366,900",
		"--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream", "--use-file-for-fake-audio-capture=" + microphone + "%noloop",
		"--disable-features=AudioServiceSandbox"} // which could not read that file
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	var created struct{ SessionID string }
	b.post("", map[string]any{"capabilities": map[string]any{"alwaysMatch": map[string]any{
		"goog:chromeOptions": map[string]any{"binary": chromium, "args": args},
	}}}, &created)
	b.session += "/" + created.SessionID
	t.Cleanup(func() { _ = b.do(http.MethodDelete, "", struct{}{}, nil) })
	return b
}

func (b *browser) do(method, path string, request, reply any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	r, err := http.NewRequest(method, b.session+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil || response.StatusCode != http.StatusOK {
		return errors.Join(fmt.Errorf("%s %s: %s", method, path, body), err)
	}
	return json.Unmarshal(body, &struct{ Value any }{reply})
}

func (b *browser) post(path string, request, reply any) {
	b.t.Helper()
	if err := b.do(http.MethodPost, path, request, reply); err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) visit(url string) {
	b.t.Helper()
	b.post("/url", map[string]string{"url": url}, nil)
}

// eval returns the value of a JavaScript expression as text. In it, $ finds an element.
func (b *browser) eval(expression string) (value string) {
	b.t.Helper()
	script := "const $ = (s) => document.querySelector(s); return String(" + expression + ")"
	b.post("/execute/sync", map[string]any{"script": script, "args": []any{}}, &value)
	return value
}

func (b *browser) await(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); b.eval("!!("+condition+")") != "true"; time.Sleep(100 * time.Millisecond) {
		if b.eval(`$("#status").className`) == "bad" && !strings.Contains(condition, "#status") || time.Now().After(deadline) {
			b.t.Fatalf("waiting for %s, the page reads:\n%s", condition, b.eval("document.body.innerText"))
		}
	}
}

func (b *browser) awaitText(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("$(%q)?.textContent.includes(%q)", selector, text))
}

func (b *browser) awaitFocus(selector string) {
	b.t.Helper()
	b.await(fmt.Sprintf("document.activeElement.matches(%q)", selector))
}

// press types on the keyboard, into whatever has the focus.
func (b *browser) press(keys string) {
	b.t.Helper()
	var actions []map[string]string
	for _, key := range keys {
		actions = append(actions, map[string]string{"type": "keyDown", "value": string(key)}, map[string]string{"type": "keyUp", "value": string(key)})
	}
	b.post("/actions", map[string]any{"actions": []any{map[string]any{"type": "key", "id": "keyboard", "actions": actions}}}, nil)
}

// tabTo presses Tab until an element has the focus.
func (b *browser) tabTo(selector string) {
	b.t.Helper()
	b.await(fmt.Sprintf("$(%q)", selector))
	for range 200 {
		if b.eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
			return
		}
		b.press(tab)
	}
	b.t.Fatalf("the keyboard cannot reach %s", selector)
}
