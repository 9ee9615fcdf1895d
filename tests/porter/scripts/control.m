% MPC
A=[1 .1;0 1];B=[0;.1];N=5;Q=eye(2);R=.1; [nx,nu]=size(B);
Phi=cell(N,1); for i=1:N, Phi{i}=A^i; end, Phi=cell2mat(Phi);
G=zeros(N*nx,N*nu);
for i=1:N, for j=1:i, G((i-1)*nx+1:i*nx,(j-1)*nu+1:j*nu)=A^(i-j)*B; end, end
H=G'*kron(eye(N),Q)*G+kron(eye(N),R); H=(H+H')/2;
x=[1;0]; log_.x=x; log_.u=[];
for k=1:3
  u=-H\(G'*Phi*x); x=A*x+B*u(1); log_.x(:,end+1)=x; log_.u(k)=u(1);
end
show(log_.x,log_.u,log_.x(1,end))
P=Q; for it=1:100, Pn=A'*P*A-A'*P*B/(R+B'*P*B)*B'*P*A+Q; if norm(Pn-P,inf)<1e-9, break; end; P=Pn; end
show(P,it, abs(eig(A)))
res(2).cost=3; res(1).cost=5; [~,ix]=sort([res.cost]); res=res(ix); show(res(1).cost)
for r=res, show(r.cost), end
names={'a','b'}; for n=names, fprintf('%s\n',n{1}); end
S=struct(); for i=1:2, S.(names{i})=i; S.m.(names{i})(2)=i; end, f=fieldnames(S); show(S.(f{1}),S.m.b)
[res.cost]=deal(0); show([res.cost])
o=cell(1,2); [o{:}]=size(ones(2,3)); show(o{2}); [o{1:2}]=max([1 5 2]); show(o{2})
