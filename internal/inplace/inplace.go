// Package inplace lets the node runtime and the built-in protocols pass a message
// without copying it. The public interface passes messages by value, which is safe, but Go
// then copies some 300 bytes twice at each end. Either side may lack what is here, as when
// a test wraps it, and the public interface is then used.
package inplace

import "github.com/cachebed/cachebed/protocols"

// Receiver is a state machine whose Handle does all that its Receive does. Handle must
// neither change the message nor keep the pointer. The runtime calls only Handle, so a type that
// embeds a Receiver must override that, and not Receive.
type Receiver interface {
	marked
	Handle(m *protocols.Message)
}

type marked interface{ handlesInPlace() }

// Handler is embedded in a Receiver. It tells one from a user's type that happens to have a Handle.
type Handler struct{}

func (Handler) handlesInPlace() {}

// Sender sends messages from where they were composed.
type Sender interface {
	// Draft returns an empty message. Fill it in, and call SendDraft before any method of the host.
	Draft() *protocols.Message
	// SendDraft is [protocols.Host.Send] for that message.
	SendDraft(to protocols.NodeID)
}

// SenderOf returns a way to send through any host.
func SenderOf(host protocols.Host) Sender {
	if sender, ok := host.(Sender); ok {
		return sender
	}
	return &copying{host: host}
}

type copying struct {
	host  protocols.Host
	draft protocols.Message
}

func (c *copying) Draft() *protocols.Message {
	c.draft = protocols.Message{}
	return &c.draft
}

func (c *copying) SendDraft(to protocols.NodeID) { c.host.Send(to, c.draft) }
